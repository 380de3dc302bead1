import { describe, expect, test } from "vitest";
import { InputError } from "../../spec/errors.js";
import { adaptersIn, faultOf, runStage } from "../../testing/run-stage.js";
import { stage } from "./stage.js";

const fixture = (name) => `properties/overflow/fixtures/${name}.adapter.js`;
const statuses = ({ findings }) => findings.map(({ status }) => status);
const replaying = ({ clause, replay }) => ({ replay: { clause, run: replay } });

describe("a broken ring fails, and fails again from its replay", () => {
  test.each(adaptersIn("faults/overflow"))("%s", async (path) => {
    const { clause } = await faultOf(path);
    const { failures } = await runStage(stage, path);
    expect(failures[0].clause).toBe(clause);
    expect(failures[0].trace.calls.at(-1).expected).toBeDefined();
    const again = await runStage(stage, path, replaying(failures[0]));
    expect(again.failures.map(({ trace }) => trace)).toEqual([failures[0].trace]);
  });
});

describe("a right ring passes", () => {
  const published = ["examples/ringbuf.adapter.js", "impls/adapters/free-running.adapter.ts"];
  test.each([...adaptersIn("faults/right/overflow"), ...published])("%s", async (path) => {
    const { findings } = await runStage(stage, path);
    expect(findings.map(({ status }) => status)).toEqual(["pass", "pass"]);
    expect(findings[0].message).not.toContain("Left out");
  });
});

test("two positions that go round in different laps are not taken for counters", async () => {
  const { summary } = await runStage(stage, "impls/adapters/worklet.adapter.ts", { variant: "signals" });
  expect(summary).toMatch(/^nothing in it grows/);
});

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

  test("names a call that never returns", async () => {
    const { failures } = await runStage(stage, fixture("loops-at-the-wrap"));
    expect(failures[0].message).toMatch(/after 2\^32 frames.*write\(.*\) never returned/);
  });

  test("is confirmed by a real stream where that is within reach", async () => {
    const { failures } = await runStage(stage, "faults/overflow/starts-below-the-wrap.adapter.ts", {
      effort: "default",
    });
    expect(failures[0].message).toContain("a real stream confirmed it");
  });

  test("is withdrawn when a real stream shows that the ring never gets into that state", async () => {
    const { findings } = await runStage(stage, fixture("wraps-at-an-unguessable-place"), { effort: "default" });
    expect(findings[0].status).toBe("pass");
    expect(findings[0].message).toContain("failed where one that really got there did not");
  });

  test("at 2^53 leaves the other clause passed", async () => {
    expect(statuses(await runStage(stage, "faults/overflow/counts-in-doubles.adapter.js"))).toEqual(["pass", "fail"]);
  });
});

describe("a verdict says no more than was shown", () => {
  test.each([
    ["in-a-generator", "part of its state cannot be seen"],
    ["split-counter", "carries into another"],
    ["beside-a-clock", "went wrong once its counters were moved, after 2\\^31 .* handle.seconds cannot be moved"],
  ])("%s needs a stream that it is too slow for", async (variant, why) => {
    const { findings } = await runStage(stage, fixture("hidden"), { variant });
    expect(findings[0].status).toBe("incomplete");
    expect(findings[0].message).toMatch(new RegExp(why));
  });

  test.each(["in-the-module", "in-a-map"])("a counter %s is moved", async (variant) => {
    const { findings } = await runStage(stage, fixture("hidden"), { variant });
    expect(findings[0]).toMatchObject({ status: "pass", figures: { counters: 1 } });
  });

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
    expect(statuses(run)).toEqual(["incomplete", "incomplete"]);
  });

  test("a ring that is wrong from its start is not said to overflow", async () => {
    const run = await runStage(stage, fixture("wrong-from-the-start"));
    expect(statuses(run)).toEqual(["incomplete", "incomplete"]);
    expect(run.findings[0].message).toContain("long before any counter could overflow");
  });

  test("one call that is wrong from the start does not stop the others", async () => {
    const run = await runStage(stage, fixture("wrong-from-the-start"), { variant: "only-peek" });
    expect(statuses(run)).toEqual(["pass", "pass"]);
    expect(run.findings[0].message).toContain("Left out, as wrong from the start: peek.");
  });

  test("only the first shard does the work", async () => {
    const run = await runStage(stage, "faults/overflow/signed-remainder.adapter.ts", { shard: { index: 2, count: 2 } });
    expect(statuses(run)).toEqual(["skipped", "skipped"]);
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
