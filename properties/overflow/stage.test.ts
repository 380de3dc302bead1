import { describe, expect, test, vi } from "vitest";
import { InputError } from "../../spec/errors.js";
import { runStage } from "../../testing/run-stage.js";
import { stage } from "./stage.js";

const fixture = (name) => `properties/overflow/fixtures/${name}.adapter.js`;
const statuses = ({ findings }) => findings.map(({ status }) => status);
const replaying = ({ clause, replay }) => ({ replay: { clause, run: replay } });

describe("a failure", () => {
  test("says when users would meet it, and shows the fewest calls from an empty ring", async () => {
    const { failures, summary } = await runStage(stage, "faults/overflow/cached-peer-compared.adapter.js");
    expect(failures[0].message).toBe(
      "It goes wrong after 2^31 frames, 12.4 hours at 48 kHz, as consumer.peer reaches 2^31: pop() gave undefined, " +
        "expected 32. Its counters were moved there, and the same calls succeed a few laps earlier.",
    );
    expect(failures[0].trace).toEqual({
      kind: "calls",
      setup: "capacity 3 (holds 4), after 2,147,483,647 frames",
      calls: [
        { call: "push(32)", actual: "true" },
        { call: "pop()", actual: "undefined", expected: "32" },
      ],
      queue: { capacity: 4, size: 1, oldest: ["32"] },
    });
    expect(summary).toBe("it goes wrong after 2^31 frames, 12.4 hours at 48 kHz, as consumer.peer reaches 2^31");
  });

  test("names the line that threw", async () => {
    const { failures } = await runStage(stage, "faults/overflow/signed-remainder.adapter.ts");
    expect(failures[0].location.file).toBe("faults/overflow/counting-ring.ts");
  });

  test("is confirmed by a real stream where that is within reach", async () => {
    const { failures } = await runStage(stage, "faults/overflow/starts-below-the-wrap.adapter.ts", {
      effort: "default",
    });
    expect(failures[0].message).toContain("a real stream confirmed it");
  });

  test("at 2^53 leaves the other clause passed", async () => {
    expect(statuses(await runStage(stage, "faults/overflow/counts-in-doubles.adapter.js"))).toEqual([
      "pass",
      "fail",
      "pass",
    ]);
  });
});

describe("a verdict says no more than was shown", () => {
  test.each([fixture("timers"), "examples/ring-buffer-ts.adapter.js"])(
    "%s is slow, and does not hang",
    async (path) => {
      const run = { capacity: 48_000, channels: 1, uses: ["push", "pop"], stream: 2 ** 32 };
      const { findings } = await runStage(stage, path, {
        seconds: 0.3,
        isTimed: true,
        replay: { clause: "overflow.counters", run },
      });
      expect(findings).toMatchObject([{ status: "incomplete", message: expect.stringContaining("the time ran out") }]);
    },
  );

  test("with no time, nothing passes", async () => {
    const run = await runStage(stage, "examples/ringbuf.adapter.js", { seconds: 0 });
    expect(statuses(run)).toEqual(["incomplete", "incomplete", "incomplete"]);
  });

  test("a ring that is wrong from its start is not said to overflow", async () => {
    const run = await runStage(stage, fixture("wrong-from-the-start"));
    expect(statuses(run)).toEqual(["incomplete", "incomplete", "incomplete"]);
    expect(run.findings[0].message).toContain("long before any counter could overflow");
  });

  test("one call that is wrong from the start does not stop the others", async () => {
    const run = await runStage(stage, fixture("wrong-from-the-start"), { variant: "only-peek" });
    expect(statuses(run)).toEqual(["pass", "pass", "pass"]);
    expect(run.findings[0].message).toContain("Left out, as wrong from the start: peek.");
  });

  test("only the first shard does the work", async () => {
    const run = await runStage(stage, "faults/overflow/signed-remainder.adapter.ts", { shard: { index: 2, count: 2 } });
    expect(statuses(run)).toEqual(["skipped", "skipped", "skipped"]);
  });
});

test("the findings are the same however fast the wall clock runs", async () => {
  const check = () => runStage(stage, "faults/right/overflow/adjacent-bytes.adapter.js");
  const usual = await check();
  const real = performance.now.bind(performance);
  const now = vi.spyOn(performance, "now").mockImplementation(() => 50 * real());
  expect(await check().finally(() => now.mockRestore())).toEqual(usual);
  expect(usual.findings[0]).toMatchObject({ status: "pass", figures: { counters: 2 } });
});

describe("every call is tried at each position", () => {
  test("of an empty ring, near a boundary that its cells' numbers were moved to", async () => {
    const [{ trace }] = (await runStage(stage, "faults/overflow/cell-numbers-compared.adapter.js")).failures;
    expect(trace).toMatchObject({
      setup: "capacity 2, after 2,147,483,647 frames",
      calls: [{ call: "pop()", expected: "undefined" }],
    });
  });

  test("of a full ring, whose bytes are not seen to count", async () => {
    const [{ trace }] = (await runStage(stage, fixture("narrow"), { variant: "as-long-as-a-lap" })).failures;
    expect(trace.calls.at(-1)).toMatchObject({ actual: "true", expected: "false" });
  });

  test("of a 16-bit counter", async () => {
    const { failures } = await runStage(stage, fixture("narrow"), { variant: "at-one-place", effort: "default" });
    expect(failures[0].trace).toMatchObject({
      setup: "capacity 8, after 8,103 frames",
      calls: [{ call: "pop()", actual: "0", expected: "undefined" }],
    });
  });

  test("of counters that share a number", async () => {
    const { findings } = await runStage(stage, fixture("narrow"));
    expect(findings[0]).toMatchObject({ status: "pass", message: expect.stringContaining("each of 256 positions") });
  });
});

describe("a capacity above 65,536", () => {
  test("is warned of where only that goes wrong, until the ring refuses it", async () => {
    const run = await runStage(stage, "faults/overflow/sixteen-bit-indices.adapter.js");
    expect(statuses(run)).toEqual(["pass", "pass", "fail"]);
    expect(run.failures[0].message).toMatch(/^It goes wrong at capacity 70,000: push\(\d+\) gave true, expected false/);
    expect(run.summary).toMatch(/streamed; it goes wrong at capacity 70,000$/);
    expect(run.failures[0].trace.calls[0]).toEqual({ call: "… 70,000 calls of push" });
    const replayed = (variant) => runStage(stage, fixture("large"), { variant, ...replaying(run.failures[0]) });
    expect(statuses(await replayed())).toEqual(["fail"]);
    expect(statuses(await replayed("throws"))).toEqual(["pass"]);
  });

  test("is filled, and not emptied, where each call shifts all that is queued", async () => {
    const { findings } = await runStage(stage, "examples/ring-buffer-ts.adapter.js");
    expect(findings[2]).toMatchObject({ status: "pass", message: expect.stringContaining("not emptied") });
  });

  test.each([
    ["throws", "It refuses capacity 70,000: making it threw RangeError: too large."],
    ["holds-less", "It was filled and wrapped at capacity 70,000 (holds 65,535)."],
    ["holds-none", "It does not offer capacity 70,000."],
    ["listed", undefined],
  ])("raises no alarm in the ring that %s", async (variant, message) => {
    const { findings, failures } = await runStage(stage, fixture("large"), { variant });
    expect([failures, findings[2]?.message]).toEqual([[], message]);
  });
});

describe("a replay", () => {
  const run = {
    capacity: 4,
    channels: 1,
    uses: ["write", "read"],
    moved: "2147483640",
    streamed: 7,
    queued: 0,
    calls: [
      ["write", 2],
      ["write", 1],
      ["read", 3],
    ],
  };
  const replay = (path, change = {}) =>
    runStage(stage, path, { replay: { clause: "overflow.counters", run: { ...run, ...change } } });

  test("of a stored payload fails the broken ring, and passes once it is mended", async () => {
    expect(statuses(await replay("faults/overflow/signed-remainder.adapter.ts"))).toEqual(["fail"]);
    expect(statuses(await replay("faults/right/overflow/masked-signed.adapter.ts"))).toEqual(["pass"]);
    const stream = { moved: undefined, streamed: undefined, queued: undefined, calls: undefined, stream: 100_000 };
    expect(statuses(await replay("examples/ringbuf.adapter.js", stream))).toEqual(["pass"]);
  });

  test("of an announced run passes under any clause, and announces each call with its trace", async () => {
    const path = "faults/right/overflow/masked-signed.adapter.ts";
    const announced = [];
    const listening = (context) =>
      stage({ ...context, announce: (record, trace) => announced.push([record, trace?.()]) });
    const { findings } = await runStage(listening, path, { replay: { clause: "call.no-crash", run } });
    expect(findings).toMatchObject([{ clause: "call.no-crash", status: "pass" }]);
    const [record, trace] = announced.at(-1);
    expect(trace.calls.map(({ call }) => call.split("(")[0])).toEqual(["write", "write", "read"]);
    expect(statuses(await replay("faults/overflow/signed-remainder.adapter.ts", record))).toEqual(["fail"]);
  });

  test("that can no longer be run is incomplete", async () => {
    const singles = { uses: ["push", "pop"], calls: [["push", 1]] };
    const hidden = { variant: "in-a-generator", replay: { clause: "overflow.counters", run: { ...run, ...singles } } };
    expect(statuses(await runStage(stage, fixture("hidden"), hidden))).toEqual(["incomplete"]);
    expect(statuses(await replay("faults/right/overflow/bigint-fields.adapter.js"))).toEqual(["incomplete"]);
  });

  test.each([
    { capacity: 0 },
    { channels: "2" },
    { uses: ["exit"] },
    { moved: 5 },
    { streamed: -1 },
    { queued: 0.5 },
    { calls: [["write"]] },
    { stream: null },
  ])("with %o is refused", async (change) => {
    await expect(replay("examples/ringbuf.adapter.js", change)).rejects.toThrow(InputError);
  });
});
