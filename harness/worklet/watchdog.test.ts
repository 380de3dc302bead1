import { expect, test } from "vitest";
import { explain } from "./explain.js";
import { BrowserWatchdog } from "./watchdog.js";

const job = {
  run: { direction: "playback", pace: "offline", capacity: 8, channels: 2, frames: 100, seed: 1 },
  request: { channels: 2 },
  ring: { layout: "planar" },
};
const reading = (steps, position = 0, call = "read") => ({ steps, isInCall: steps % 2 === 1, call, position });

function alarms(snapshotAt, looks = 80, hasAnswered = true) {
  const watchdog = new BrowserWatchdog(job, () => hasAnswered);
  const raised = Array.from({ length: looks }, (_, look) => watchdog.see(snapshotAt(look))).filter(Boolean);
  return [...new Set(raised.map(({ kind, thread = "" }) => `${kind} ${thread}`.trim()))];
}

test("a thread that stays in one call is first a suspect, and then hangs", () => {
  expect(alarms((look) => ({ worker: reading(2 * look), worklet: reading(5) }))).toEqual([
    "suspect worklet",
    "hang worklet",
  ]);
});

test("a suspect that has not answered the debugger may only be waiting for a core, and gets longer", () => {
  const stuck = () => ({ worker: reading(0), worklet: reading(5) });
  expect([alarms(stuck, 80, false), alarms(stuck, 200, false).at(-1)]).toEqual([["suspect worklet"], "hang worklet"]);
});

test("a module gets longer to load", () => {
  const loading = () => ({ worker: reading(1, 0, "loading the module"), worklet: reading(0) });
  expect([alarms(loading), alarms(loading, 200)]).toEqual([["suspect worker"], ["suspect worker", "hang worker"]]);
});

test("a thread that gets no turn, and a ring that moves slowly, raise no alarm", () => {
  expect(alarms((look) => ({ worker: reading(4), worklet: reading(2 * look) }))).toEqual([]);
  expect(alarms((look) => ({ worker: reading(2 * look, look >> 3), worklet: reading(2 * look) }))).toEqual([]);
});

test("two sides that call in vain have stalled", () => {
  expect(alarms((look) => ({ worker: reading(2 * look), worklet: reading(2 * look) }))).toEqual(["stall"]);
});

test("a consumer that calls in vain after the last write has lost the end", () => {
  const at = (look) => ({ worker: reading(8, 100), worklet: reading(2 * look, 99) });
  expect(alarms(at)).toEqual(["stall"]);
  expect(explain(job, { kind: "stall", snapshot: at(0) })).toMatchObject({
    clause: "worklet.playback",
    message:
      "The end never arrives: the Worker has written 100 frames and the AudioWorklet has read 99. " +
      "(playback, offline, capacity 8, 2 channels)",
  });
});
