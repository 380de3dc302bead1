import { expect, test } from "vitest";
import { LocalRing, localAdapter } from "../faults/right/queue/local-ring.js";
import { SharedRing, sharedAdapter } from "../faults/right/queue/shared-ring.js";
import { renderTrace } from "../report/trace.js";
import { InputError } from "../spec/errors.js";
import { runStage } from "../testing/run-stage.js";
import { check, runRegression } from "./fixtures/rings.js";
import { stage } from "./stage.js";

/** An adapter for a right ring with some methods replaced. */
function altered(methods, policies = {}, ...calls) {
  class Ring extends LocalRing {}
  Object.assign(Ring.prototype, methods);
  return localAdapter(Ring, policies, ...calls);
}
const right = LocalRing.prototype;

test("a failure reads as the fewest calls on the smallest ring", async () => {
  const [failure] = (await runStage(stage, "faults/queue/copy-not-split.adapter.js")).failures;
  expect([failure.message, ...renderTrace(failure.trace)].join("\n")).toMatchInlineSnapshot(`
    "read gave 1, an older value, where 3 was due.
    capacity 2

    write([1])     → 1
    read(1)        → [1]
    write([2, 3])  → 2
    read(2)        → [2, 1], expected [2, 3]

    queued before the wrong call:  [ 2 | 3 ]  2 of 2, oldest first"
  `);
  expect(failure.regression).toMatchInlineSnapshot(`
    "let handle = adapter.createRing({ capacity: 2, element: "float32", channels: 1, producers: 1, consumers: 1 });
    let producer = adapter.attachProducer(structuredClone(handle), 0);
    let consumer = adapter.attachConsumer(structuredClone(handle), 0);
    producer.write(new Float32Array([1]));
    consumer.read(new Float32Array([-99]));
    producer.write(new Float32Array([2, 3]));
    const array = new Float32Array([-99, -99]);
    const result = consumer.read(array);
    assert.equal(array[1], 3);"
  `);
});

test("an exception is reported with its line", async () => {
  const [failure] = (await runStage(stage, "faults/queue/copy-throws-at-the-end.adapter.ts")).failures;
  expect(failure.location.file).toBe("faults/queue/copy-throws-at-the-end.adapter.ts");
});

test("independent faults are each found, and the other clauses still pass", async () => {
  const methods = {
    peek() {
      return this.at(1);
    },
    clear() {},
    read(target) {
      const given = right.read.call(this, target);
      target.fill(0, given);
      return given;
    },
  };
  const { failed, incomplete } = await check(altered(methods, {}, "peek", "clear", "skip"));
  expect(failed.sort()).toEqual(["clear.discards", "peek.exact", "read.bounds"]);
  expect(incomplete).toEqual([]);
});

test("once plain calls are wrong, no other clause passes", async () => {
  const { findings, failed, on } = await check(altered({ slot: () => 0 }, {}, "available"));
  expect(failed).toEqual(["order.fifo"]);
  expect(findings.filter(({ status }) => status === "pass")).toEqual([]);
  expect(on("available.exact").message).toBe("Not tried in full, since order.fifo fails first.");
});

test("a fault that only random runs reach is shrunk too", async () => {
  const skip = function (count) {
    this.skips = (this.skips ?? 0) + 1;
    return right.skip.call(this, count) + (this.skips === 6 ? 1 : 0);
  };
  const { on } = await check(altered({ skip }, {}, "skip"), { effort: "default" });
  expect(on("skip.exact").replay).toMatchObject({ capacity: 1, calls: new Array(6).fill({ op: "skip" }) });
});

test.each([
  ["write", () => undefined, "write gave undefined and not a count: convert it in the adapter."],
  ["read", () => true, "read gave true and not a count: convert it in the adapter."],
  ["write", async () => "1", 'write gave "1" and not a count: convert it in the adapter.'],
])("a %s that gives the wrong type is named", async (call, method, message) => {
  const { on } = await check(altered({ [call]: method }, {}, "pop"));
  expect(on("call.result").message).toBe(message);
});

test("a promise that is rejected counts as an exception", async () => {
  const { on } = await check(altered({ pop: () => Promise.reject(new Error("later")) }, {}, "pop"));
  expect(on("call.no-throw").message).toBe("pop threw Error: later.");
});

test("a call that is left waiting is shown where it starts and where it should end", async () => {
  const [failure] = (await runStage(stage, "faults/shapes/writer-not-woken.adapter.js")).failures;
  expect([failure.message, ...renderTrace(failure.trace)].join("\n")).toMatchInlineSnapshot(`
    "push was not woken, though there is room for it.
    capacity 2

    push(1)              → true
    push(2)              → true
    push(3)              → waits
    pop()                → 1
    the waiting push(3)  → never returned, expected it to return

    queued before the wrong call:  [ 2 | 3 ]  2 of 2, oldest first"
  `);
});

test("a released record's swap steps still turn to the other ring", async () => {
  const base = altered({});
  const calls = [{ op: "write" }, { op: "copyRing" }, { op: "read" }, { op: "swap" }, { op: "read" }];
  const { on } = await check(
    { ...base, copyRing: (ring) => ring },
    { replay: { clause: "copy.independent", run: { capacity: 1, calls } } },
  );
  expect(on("copy.independent").trace.calls.slice(-2)).toMatchObject([
    { call: "copy.read(1)" },
    { call: "read(1)", expected: "1" },
  ]);
});

test.each([
  ["never settles", () => new Promise(() => {}), "wait.result"],
  ["rejects", () => Promise.reject(new Error("no")), "call.no-throw"],
  ["gives no promise", () => true, "call.result"],
])("a waitForAsync that %s fails", async (_, waitForAsync, clause) => {
  const base = altered({});
  const { failed } = await check({
    ...base,
    attachConsumer: (ring) => ({ ...base.attachConsumer(ring), waitForAsync }),
  });
  expect(failed).toEqual([clause]);
});

test("a loop that never ends in a plain call is named, and ends the search", async () => {
  const drop = function (count) {
    while (count === 1 && this.oldest === 1);
    return right.drop.call(this, count);
  };
  const { failed, on } = await check(altered({ drop }));
  expect(failed).toEqual(["call.returns"]);
  expect(on("call.returns").trace.calls.at(-1)).toMatchObject({ call: "read(1)", actual: "never returned" });
  expect(on("order.fifo").status).toBe("incomplete");
});

test("a call that is slow once is no hang", async () => {
  let isFirst = true;
  const skip = function (count) {
    if (isFirst) {
      isFirst = false;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400);
    }
    return right.skip.call(this, count);
  };
  const { failed, incomplete } = await check(altered({ skip }, {}, "skip"));
  expect([...failed, ...incomplete]).toEqual([]);
});

test("a capacity that createRing refuses is named, with what to do", async () => {
  const base = altered({});
  const createRing = (request) => {
    if (request.capacity < 2) throw new RangeError("Too small.");
    return base.createRing(request);
  };
  expect((await check({ ...base, createRing })).on("call.no-throw").message).toBe(
    'Making a ring of capacity 1 threw RangeError: Too small. If it takes only some sizes, list them in "capacities" and "channels".',
  );
});

test.each([
  ["a third slice", (ring, slot, count, callback) => ring.oneByOne(slot, count, callback)],
  ["no array", (_ring, _slot, _count, callback) => callback(undefined, 0)],
  ["nothing", () => 0],
])("a slice call that hands out %s fails", async (_, lend) => {
  class Ring extends SharedRing {
    lend = (...rest) => lend(this, ...rest);
    oneByOne(slot, count, callback) {
      let done = 0;
      while (done < count && super.lend((slot + done) % this.slots, 1, (slice) => callback(slice, done))) done++;
      return done;
    }
  }
  expect((await check(sharedAdapter(Ring, "writeSlices", "readSlices"))).failed).toEqual(["slices.exact"]);
});

test("running out of time is incomplete, and says where", async () => {
  const { findings, on } = await check(altered({}), { seconds: 0 });
  expect(new Set(findings.map(({ status }) => status))).toEqual(new Set(["incomplete"]));
  expect(on("order.fifo").message).toBe(
    'The last resort of 0 s ran out at "every small capacity", after 0 runs, 0 calls.',
  );
});

test("a message ring that accepts nothing, or has no call for messages, does not pass", async () => {
  const sides = (producer, consumer) => ({
    threads: "none",
    layout: "messages",
    createRing: () => ({}),
    attachProducer: () => producer,
    attachConsumer: () => consumer,
  });
  expect((await check(sides({ push: () => false }, { pop: () => undefined }))).incomplete).toContain("message.whole");
  expect((await check(sides({ write: () => 0 }, { read: () => 0 }))).incomplete).toContain("message.whole");
});

test("shards add up to the whole, and a seed gives the same work again", async () => {
  const work = async (options) => (await check(altered({}), options)).on("order.fifo").figures;
  const [whole, first, second] = [
    await work(),
    await work({ shard: { index: 1, count: 2 } }),
    await work({ shard: { index: 2, count: 2 } }),
  ];
  expect({ runs: first.runs + second.runs, calls: first.calls + second.calls }).toEqual(whole);
  expect(await work({ seed: 2 })).not.toEqual(whole);
});

test("a replay passes once the ring is mended", async () => {
  const run = {
    capacity: 2,
    calls: [
      { op: "write", count: 2 },
      { op: "read", count: 3 },
    ],
  };
  const { findings } = await check(altered({}), { replay: { clause: "order.fifo", run } });
  expect(findings).toMatchObject([{ clause: "order.fifo", status: "pass" }]);
});

test.each([
  null,
  { calls: [] },
  { capacity: 1.5, calls: [] },
  { capacity: 1, calls: [{ op: "constructor" }] },
  { capacity: 1, calls: [{ op: "write", count: -1 }] },
  { capacity: 1, channels: 8, calls: [{ op: "write", count: 2 ** 27 }] },
  { capacity: 1, calls: [{ op: "flush" }] },
])("the replay of %j is refused", async (run) => {
  await expect(check(altered({}), { replay: { clause: "order.fifo", run } })).rejects.toThrow(InputError);
});

test("a regression test spells out repeats, planar views and arrays that are used again", async () => {
  const policies = { layout: "planar", ranges: true };
  const write = { op: "write", count: 12, view: 1, reuse: true, offset: 1, after: 1 };
  const read = { op: "read", count: 12, view: 2, reuse: true };
  const run = {
    capacity: 40,
    channels: 2,
    calls: [{ op: "push", count: 6 }, { op: "pop", count: 6 }, write, write, read, read],
  };
  const slot = function (index) {
    return Math.min(20, right.slot.call(this, index));
  };
  const broken = altered({ slot }, policies, "push", "pop");
  const [{ regression }] = (await check(broken, { replay: { clause: "order.fifo", run } })).findings;
  await expect(runRegression(regression, broken)).rejects.toThrow(/strictly equal/);
  await runRegression(regression, altered({}, policies, "push", "pop"));
});
