import { expect, test } from "vitest";
import { OwnTime } from "./own-time.js";

/** What a stopwatch shows after 100 ticks of 10 ms, in each of which the process had `onCore` ms of the processor. */
function after({ onCore = 0, wall = 10, served = undefined, share = 1 }) {
  let ticks = 0;
  const time = new OwnTime({
    now: () => ticks * wall,
    processorMs: () => ticks * onCore,
    isServed: () => served,
    timeOnCore: (spinMs) => spinMs * share,
  });
  let total = 0;
  while (ticks++ < 100) total = time.tick(10);
  return total;
}

test.each([
  ["on a core of its own", { onCore: 10, served: false }, 1000],
  ["on many cores", { onCore: 80, served: false }, 1000],
  ["with a fifth of a core", { onCore: 2, served: false }, 200],
  ["waiting for a core", { served: false }, 0],
  ["asleep", { served: true }, 1000],
  ["asleep on a machine that is paused between ticks", { served: true, wall: 60_000 }, 1000],
  ["idle, where threads cannot be seen, on an idle machine", {}, 1000],
  ["idle, where threads cannot be seen, on a busy machine", { share: 0.25 }, 250],
  ["with a fifth of a core, where threads cannot be seen", { onCore: 2 }, 200],
])("a process %s", (_, machine, expected) => {
  expect(after(machine)).toBe(expected);
});
