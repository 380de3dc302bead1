import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CLAUSES } from "../../spec/clauses.js";
import { adaptersIn, faultOf, runStage } from "../../testing/run-stage.js";
import { stage } from "./stage.js";

/** A run that is to fail ends when it does, so a long budget costs nothing. */
const UNTIL_IT_FAILS = { effort: "default", seconds: 60, isTimed: false };
const RINGBUF = "examples/ringbuf.adapter.js";
const BLOCKING = "faults/right/stress/blocking.adapter.js";
const EVERY_SHAPE = "faults/right/stress/every-shape.adapter.js";
const TRY_LOCK = "faults/right/stress/try-lock.adapter.ts";
/** These give an element out of its turn. Whether that looks like a loss, a double or a wrong order is luck. */
const SHOWS_IN_MANY_WAYS = /lapped-reader|slot-freed|grows-outside|rewinds/;
const statuses = ({ findings }) => [...new Set(findings.map(({ status }) => status))];

describe("broken rings", () => {
  test.each(adaptersIn("faults/stress"))("%s fails its clause, and again on replay", async (path) => {
    const { clause } = await faultOf(path);
    const { failures, findings } = await runStage(stage, path, UNTIL_IT_FAILS);
    const expected = SHOWS_IN_MANY_WAYS.test(path) ? expect.stringMatching(/^order\.fifo|^threads\.no-/) : clause;
    expect(failures).toMatchObject([{ clause: expected, trace: { kind: "schedule" } }]);
    expect(findings.filter(({ status }) => status === "pass")).toEqual([]);
    // A lost wake-up takes a second to show, so only one is replayed.
    if (clause === "wait.wakes" && !path.includes("blocked-reader")) return;
    const again = await runStage(stage, path, { ...UNTIL_IT_FAILS, replay: { clause, run: failures[0].replay } });
    expect(again.findings).toMatchObject([{ clause: expected, status: "fail" }]);
  });

  test("every clause of the stage has one", async () => {
    const broken = await Promise.all(adaptersIn("faults/stress").map(faultOf));
    const owed = CLAUSES.filter(({ stages }) => stages.includes("stress")).map(({ id }) => id);
    expect(broken.map(({ clause }) => clause)).toEqual(expect.arrayContaining(owed));
  });

  test.each(["count-loaded-then-stored", "published-early", "producers-without-lock"])("%s is caught", async (race) => {
    const { failures } = await runStage(stage, join("faults/threads", `${race}.adapter.ts`), UNTIL_IT_FAILS);
    expect(failures).toHaveLength(1);
  });

  test("a handle that is not shared is named as the cause", async () => {
    const { failures } = await runStage(stage, "faults/stress/handle-not-shared.adapter.ts", UNTIL_IT_FAILS);
    expect(failures[0].message).toMatch(/not shared between threads: its handle holds a plain ArrayBuffer/);
  });
});

describe("right rings", () => {
  test.each([
    ["faults/right/stress/event-count.adapter.ts", undefined],
    ["impls/adapters/frames.adapter.ts", "signals"],
    ["impls/adapters/messages.adapter.ts", undefined],
    [TRY_LOCK, "all or nothing"],
    [TRY_LOCK, "padded"],
    [TRY_LOCK, "overwriting"],
    [TRY_LOCK, "pipe"],
    [BLOCKING, undefined],
    [BLOCKING, "with close"],
    [BLOCKING, "only the producer blocks"],
    [BLOCKING, "with promises"],
    ["faults/right/stress/monitor.adapter.js", "growing"],
    ["faults/right/stress/lossy.adapter.ts", undefined],
    ["faults/right/stress/lossy.adapter.ts", "the consumer blocks"],
    ["faults/right/stress/sequenced.adapter.js", "with promises"],
    [EVERY_SHAPE, "many threads"],
    [EVERY_SHAPE, "a pipe that blocks when empty"],
    ["harness/stress/fixtures/blocking-rings.adapter.js", undefined],
    ["harness/stress/fixtures/blocking-rings.adapter.js", "messages"],
  ])("%s (%s) passes", async (path, variant) => {
    expect(statuses(await runStage(stage, path, { variant }))).toEqual(["pass"]);
  });

  test.each([
    ["impls/adapters/locked.adapter.ts", 6],
    ["impls/adapters/broadcast.adapter.ts", 4],
  ])("%s holds with %i threads", async (path, workers) => {
    const run = await runStage(stage, path, { workers });
    expect(statuses(run)).toEqual(["pass"]);
    expect(run.findings[0].figures.threads).toBe(workers);
  });

  test("where both sides block, a flush is tried only beside a clear", async () => {
    const { findings } = await runStage(stage, EVERY_SHAPE, { variant: "a flush and no clear" });
    expect(findings.filter(({ status }) => status !== "pass")).toMatchObject([
      { clause: "flush.discards", status: "skipped" },
    ]);
  });

  test("a pass says how much was met, and that no counter could be moved", async () => {
    const run = await runStage(stage, RINGBUF);
    expect(statuses(run)).toEqual(["pass"]);
    const { figures } = run.findings[0];
    for (const name of ["moved", "full", "empty", "wraps", "overlap"]) expect(figures[name]).toBeGreaterThan(0);
    expect(figures.verified).toBe(figures.moved);
    expect(run.summary).toMatch(/^[\d,]+ elements checked across 2 threads, in .* no counter could be moved$/);
  });

  test("a failure that does not recur is not called mended", async () => {
    const run = { pattern: "tiny", seed: 1, capacity: 2, channels: 1, producers: 1, consumers: 1, chunk: 2 };
    const { findings } = await runStage(stage, RINGBUF, { seconds: 0.1, replay: { clause: "order.fifo", run } });
    expect(findings).toMatchObject([{ clause: "order.fifo", status: "incomplete" }]);
    expect(findings[0].message).toContain("Stress is not deterministic");
  });
});
