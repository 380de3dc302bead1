import { expect, test } from "vitest";
import { offeredCalls, ROLES } from "../../spec/offered.js";
import { Random } from "../../spec/random.js";
import { openRing } from "../../spec/subject.js";
import { bundleRing } from "../load/bundle.js";
import { loadSubject } from "../load/load.js";
import { CallList } from "./call-list.js";
import { capacityFor, longestFor, workloadsFor } from "./workloads.js";

/** Runs one round of each workload. `onCall` sees the name of each call before it is made. */
function runRounds(ring, onCall) {
  const watched = (side) =>
    new Proxy(side, {
      get:
        (_, name) =>
        (...values) => (onCall(name, side), side[name](...values)),
    });
  for (const workload of workloadsFor(ring)) {
    const open = openRing(ring, { capacity: capacityFor(ring, workload) });
    const list = new CallList(ring, {
      ...open,
      producers: open.producers.map(watched),
      consumers: open.consumers.map(watched),
    });
    const { capacity } = open;
    workload.start({ list, capacity, random: new Random(1), longest: longestFor(ring, capacity, 1) })();
    expect(list.run(list.prepared)).toBe(true);
  }
}

test.each([
  "impls/adapters/blocks.adapter.ts",
  "impls/adapters/messages.adapter.ts",
  "faults/right/realtime/further-calls.adapter.js",
])("every call of %s is made, but for the waits and those that end a side", async (path) => {
  const ring = await loadSubject(await bundleRing(path));
  const made = new Set();
  runRounds(ring, (name) => made.add(name));
  const due = ROLES.flatMap((role) => offeredCalls(ring, role)).filter(
    (call) => call.effect !== "wait" && !call.isLast,
  );
  expect(made).toEqual(new Set(due.map(({ name }) => name)));
});

test("a ring that blocks is never given a call that would", async () => {
  const ring = await loadSubject({
    ...(await bundleRing("faults/right/stress/blocking.adapter.js")),
    variant: "with close",
  });
  let moves = 0;
  runRounds(ring, (name, side) => {
    if (!["push", "pop"].includes(name)) return;
    if (side.available() === 0) throw new Error(`${name} would block.`);
    moves++;
  });
  expect(moves).toBeGreaterThan(1000);
});
