import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { renderTrace } from "../report/trace.js";
import { InputError } from "../spec/errors.js";
import { folderWith } from "../testing/run-command.js";
import { runStage } from "../testing/run-stage.js";
import { stage } from "./stage.js";

const TAPE = "faults/right/blocks/tape.adapter.ts";
const statusesOf = ({ findings }) => Object.fromEntries(findings.map(({ clause, status }) => [clause, status]));

/** Checks a right ring with some of its calls replaced. Each change is code, which can use `side`, the right one. */
function checkChanged(base, { producer = "", consumer = "" }, options) {
  const adapter = `import base from ${JSON.stringify(resolve(base))};
    export default {
      ...base,
      attachProducer(handle) { const side = base.attachProducer(handle); return { ...side, ${producer} }; },
      attachConsumer(handle) { const side = base.attachConsumer(handle); return { ...side, ${consumer} }; },
    };`;
  return runStage(stage, join(folderWith({ "changed.adapter.js": adapter }), "changed.adapter.js"), options);
}

test("a drift is shown at the first sample that slips", async () => {
  const run = { size: { capacity: 28, sampleRate: 48_000 }, calls: [{ name: "drift", count: 27, via: ["read"] }] };
  const replay = { clause: "time.no-drift", run: { beyond: run } };
  const [failure] = (await runStage(stage, "faults/blocks/time-truncated.adapter.ts", { replay })).failures;
  expect(renderTrace(failure.trace)).toMatchInlineSnapshot(`
    [
      "capacity 28, 1 channel, 48,000 Hz",
      "",
      "writeBlock([1, 2, 3, …] (28 in all), { sampleTime: 0, hostTime: 0 })  → true",
      "read(1), 27 times",
      "timestamp()                                                           → { sampleTime: 26, hostTime: 0.0005625 }, expected { sampleTime: 27, hostTime: 0.0005625 }",
      "",
      "queued before the wrong call:  [ 28 | · | · | · | · | · | · | · | · | · | · | · | … ]  1 of 28",
    ]
  `);
  expect(statusesOf(await runStage(stage, TAPE, { replay }))).toEqual({ "time.no-drift": "pass" });
});

test("a failure is shrunk to the fewest calls and the smallest ring", async () => {
  const [failure] = (await runStage(stage, "faults/records/records-not-wrapped.adapter.js")).failures;
  expect(renderTrace(failure.trace)).toMatchInlineSnapshot(`
    [
      "capacity 2",
      "",
      "writeRecords([1])     → 1",
      "read(1)               → [1]",
      "writeRecords([2, 3])  → 2",
      "read(2)               → [2, 1], expected [2, 3]",
      "",
      "queued before the wrong call:  [ 2 | 3 ]  2 of 2, oldest first",
    ]
  `);
});

test("two faults are both found, and what builds on one of them is not passed", async () => {
  const run = await checkChanged(TAPE, {
    producer: "writeBlock: (source, time, frames) => side.writeBlock(source, undefined, frames)",
    consumer: "walkBlocks: (visit) => side.walkBlocks((block, time) => void visit(block, time))",
  });
  expect(statusesOf(run)).toMatchObject({
    "time.kept": "fail",
    "block.walk": "fail",
    "time.no-drift": "incomplete",
    "block.read": "pass",
  });
});

test.each(["timestamp: undefined", "timestamp: undefined, readTimed: undefined"])(
  "times are checked on a ring with %s",
  async (consumer) => {
    expect(statusesOf(await checkChanged(TAPE, { consumer }))["time.no-drift"]).toBe("pass");
    expect(
      statusesOf(await checkChanged("faults/blocks/time-truncated.adapter.ts", { consumer }))["time.no-drift"],
    ).toBe("fail");
  },
);

test("a lock that never makes a call wait is not passed", async () => {
  const run = await checkChanged("faults/right/blocks/tagged.adapter.js", { producer: "timedOut: () => false" });
  expect(statusesOf(run)["lock.timeout"]).toBe("incomplete");
});

test("the clocks and Atomics are as they were after a call has been paused", async () => {
  const globals = () => [Atomics.load, Atomics.wait, Date.now, performance.now];
  const before = globals();
  await runStage(stage, "faults/records/timeout-never-comes.adapter.js");
  expect(globals()).toEqual(before);
});

test.each([
  [null, "damaged"],
  [{ size: { capacity: 0 }, calls: [] }, "damaged"],
  [{ size: { capacity: 2 }, calls: [{ name: "put", count: -1 }] }, "damaged"],
  [{ size: { capacity: 2 }, calls: [{ name: "changeFormat", format: { channels: 1 } }] }, "damaged"],
  [{ size: { capacity: 2 }, calls: [{ name: "offer" }] }, "needs offer"],
  [{ size: { capacity: 2 }, calls: [{ name: "put", via: ["push"] }] }, "needs push"],
])("the payload %j is refused", async (beyond, message) => {
  const replaying = runStage(stage, TAPE, { replay: { clause: "block.whole", run: { beyond } } });
  await expect(replaying).rejects.toThrow(InputError);
  await expect(replaying).rejects.toThrow(message);
});
