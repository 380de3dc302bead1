import { describe, expect, test } from "vitest";
import { InputError } from "../../spec/errors.js";
import { runStage } from "../../testing/run-stage.js";
import { stage } from "./stage.js";

const RINGBUF = "examples/ringbuf.adapter.js";
const ODD = "harness/interleave/fixtures/odd.adapter.js";
const SEQLOCK = "harness/interleave/fixtures/seqlock.adapter.js";
const statuses = ({ findings }) => [...new Set(findings.map(({ status }) => status))];

describe("a pass", () => {
  test("says what was searched, and ringbuf.js is searched completely", async () => {
    const run = await runStage(stage, RINGBUF, { effort: "default" });
    expect(statuses(run)).toEqual(["pass"]);
    expect(run.findings[0].message).toMatchInlineSnapshot(
      `"2,009 schedules of 204 scenarios: capacities 1, 2, 3, 4, 128, 256 and 602; up to 2 threads; up to 3 calls a thread; up to 1 early time-out a schedule. That is every schedule that can differ. Sampled at random, 96 schedules of 6 long scenarios: capacities 3, 4, 7 and 8; up to 2 threads; up to 12 calls a thread."`,
    );
    expect(run.findings[0].figures.bounded).toBe(0);
  });

  test("says where it had to stop short of every schedule", async () => {
    const { findings } = await runStage(stage, "faults/right/threads/sequenced-slots.adapter.ts");
    expect(findings[0].message).toMatch(/up to 4 threads.* but for \d+ large scenarios, .* at least 1 thread switch/);
  });

  test("is given to a ring that loads with top-level await", async () => {
    expect(statuses(await runStage(stage, ODD))).toEqual(["pass"]);
  });

  test("is about memory and progress only, for a ring that is no queue", async () => {
    const { findings } = await runStage(stage, ODD, { variant: "delaying" });
    expect(findings.map(({ clause, status }) => `${clause} ${status}`)).toEqual([
      "threads.progress pass",
      "memory.no-race pass",
      "memory.in-bounds pass",
    ]);
  });
});

describe("no verdict is given", () => {
  test.each([
    ["when the time runs out", RINGBUF, { seconds: 0 }, "The 0 s ran out. It had searched 0 of"],
    ["on a ring that leaves work to a promise", ODD, { variant: "deferring" }, "after its call has returned"],
    ["on a ring that leaves work to a timer", ODD, { variant: "postponing" }, "after its call has returned"],
    ["on a ring that does not repeat itself", ODD, { variant: "forgetful" }, "does not repeat itself"],
    [
      "on a ring that fails only when it is watched",
      ODD,
      { variant: "suspicious" },
      "behaves differently when its memory is watched",
    ],
  ])("%s", async (_, path, options, reason) => {
    const run = await runStage(stage, path, options);
    expect(statuses(run)).toEqual(["incomplete"]);
    expect(run.findings[0].message).toContain(reason);
  });
});

test("a createRing that throws is a failure, with advice", async () => {
  const { failures } = await runStage(stage, ODD, { variant: "picky" });
  expect(failures).toMatchObject([
    { clause: "call.no-throw", message: expect.stringMatching(/capacity 2.*"capacities".*not two/) },
  ]);
});

test("an atomic access outside its view is out of bounds", async () => {
  const { failures } = await runStage(stage, ODD, { variant: "overreaching" });
  expect(failures.map(({ clause }) => clause)).toEqual(["memory.in-bounds"]);
});

describe("a waived race", () => {
  test("is reported, and the other clauses are still checked", async () => {
    const { findings } = await runStage(stage, SEQLOCK);
    expect(findings.filter(({ status }) => status !== "pass").map(({ clause }) => clause)).toEqual(["memory.no-race"]);
    expect(findings.length).toBeGreaterThan(5);
  });

  test("does not hide a wrong result, which replays", async () => {
    const { failures } = await runStage(stage, SEQLOCK, { variant: "trusting" });
    expect(failures.map(({ clause }) => clause)).toEqual(["memory.no-race", "threads.no-duplicate"]);
    const replay = { clause: failures[1].clause, run: failures[1].replay };
    expect((await runStage(stage, SEQLOCK, { variant: "trusting", replay })).findings).toEqual([failures[1]]);
  });
});

describe("a start just short of a counter's limit", () => {
  const BROKEN = "faults/threads/counters-rewound-by-the-reader.adapter.js";
  const RIGHT = "faults/right/threads/counters-set-back.adapter.js";

  test("raises no alarm in a ring that sets its counters back rightly, and is counted", async () => {
    const run = await runStage(stage, RIGHT, { effort: "default" });
    expect(statuses(run)).toEqual(["pass"]);
    expect(run.findings[0].message).toMatch(/\d+ scenarios began just short of a counter's limit/);
  });

  test("that a token gives is no failure unless the ring can reach it, and has to lie in its memory", async () => {
    const replaying = (writes) => {
      const run = {
        capacity: 2,
        aged: { start: "9", writes },
        calls: [],
        threads: [[{ op: "push" }], [{ op: "pop" }]],
      };
      return runStage(stage, BROKEN, { replay: { clause: "threads.no-tearing", run } });
    };
    const { findings } = await replaying([{ buffer: 0, offset: 0, bytes: [1] }]);
    expect(findings).toMatchObject([{ status: "incomplete", message: expect.stringContaining("not shown to reach") }]);
    await expect(replaying([{ buffer: 0, offset: 8, bytes: [1] }])).rejects.toThrow(InputError);
  });
});

test("shards share the scenarios out", async () => {
  const figuresOf = async (index, count) =>
    (await runStage(stage, RINGBUF, { shard: { index, count } })).findings[0].figures;
  const [whole, first, second] = [await figuresOf(1, 1), await figuresOf(1, 2), await figuresOf(2, 2)];
  expect(first.scenarios + second.scenarios).toBe(whole.scenarios);
  expect(first.schedules + second.schedules).toBe(whole.schedules);
  expect(Math.min(first.scenarios, second.scenarios)).toBeGreaterThan(0);
  expect(statuses(await runStage(stage, RINGBUF, { shard: { index: 900, count: 900 } }))).toEqual(["skipped"]);
});

describe("a replay", () => {
  const run = {
    capacity: 1,
    channels: 1,
    calls: [],
    threads: [[{ op: "write", count: 1 }], [{ op: "read", count: 1 }]],
    schedule: "aaabbba",
  };
  const released = { ...run, producers: 1, consumers: 1, setup: [], calls: [["write"], ["read"]], threads: undefined };
  const replaying = (path, changes = {}, record = run) =>
    runStage(stage, path, { replay: { clause: "memory.no-race", run: { ...record, ...changes } } });

  test("is stored in this form", async () => {
    const { failures } = await runStage(stage, "faults/threads/published-early.adapter.ts");
    expect(failures[0].replay).toEqual(run);
  });

  test("passes, on its clause alone, once the ring is mended", async () => {
    expect((await replaying(RINGBUF)).findings).toMatchObject([{ clause: "memory.no-race", status: "pass" }]);
  });

  test("says so if its schedule no longer fits, and tries the others", async () => {
    const { failures } = await replaying("faults/threads/published-early.adapter.ts", { schedule: "bbbb" });
    expect(failures.map(({ clause }) => clause)).toEqual(["memory.no-race"]);
    expect(failures[0].message).toMatch(/^The token's schedule no longer fits this ring at step 4, so other schedules/);
  });

  test.each([
    ["aab", "no longer fits this ring at step 4"],
    ["bbaaaaaaaaaa", "no longer fits this ring at step"],
    ["bbaaa", "no longer fails"],
  ])("that passes with the schedule %s says that it %s", async (schedule, text) => {
    const { findings } = await replaying(RINGBUF, { schedule });
    expect(findings).toMatchObject([{ status: "pass", message: expect.stringContaining(text) }]);
  });

  test("without a schedule searches its scenario", async () => {
    const { failures } = await replaying("faults/threads/published-early.adapter.ts", { schedule: undefined });
    expect(failures[0].message).toMatch(/^published-early/);
  });

  test.each([
    [{ threads: [[{ op: "write" }]] }],
    [{ threads: [[{ op: "read" }], [{ op: "read" }]] }],
    [{ threads: [[{ op: "write" }], [{ op: "pop", count: 2 }]] }],
    [{ calls: [{ op: "read", by: 1 }] }],
    [{ calls: [{ op: "read" }], attachesLate: "consumer" }],
    [{ consumers: 2, threads: [[{ op: "write" }], [], []] }],
    [{ attachesLate: "nobody" }],
  ])("is refused with %j", async (changes) => {
    await expect(replaying(RINGBUF, changes)).rejects.toThrow(InputError);
  });

  test.each([
    [{ capacity: 0.5 }],
    [{ producers: 3 }],
    [{ setup: [[2, "fill"]] }],
    [{ setup: "fill" }],
    [{ calls: [["write"]] }],
    [{ calls: [[], []] }],
    [{ calls: [["constructor"], ["read"]] }],
    [{ calls: [["read"], ["read"]] }],
    [{ calls: [["flush"], ["read"]] }],
    [{ schedule: "abz" }],
  ])("of the first release is refused with %j", async (changes) => {
    await expect(replaying(RINGBUF, changes, released)).rejects.toThrow(InputError);
  });
});
