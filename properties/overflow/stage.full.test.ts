import { describe, expect, test } from "vitest";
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
    expect(new Set(statuses({ findings }))).toEqual(new Set(["pass"]));
    expect(findings[0].message).not.toContain("Left out");
  });
});

test("two positions that go round in different laps are not taken for counters", async () => {
  const { summary } = await runStage(stage, "impls/adapters/worklet.adapter.ts", { variant: "signals" });
  expect(summary).toMatch(/^nothing in it grows/);
});

describe("a failure", () => {
  test("names a call that never returns", async () => {
    const { failures } = await runStage(stage, fixture("loops-at-the-wrap"));
    expect(failures[0].message).toMatch(/after 2\^32 frames.*write\(.*\) never returned/);
  });

  test("is withdrawn when a real stream shows that the ring never gets into that state", async () => {
    const { findings } = await runStage(stage, fixture("wraps-at-an-unguessable-place"), { effort: "default" });
    expect(findings[0].status).toBe("pass");
    expect(findings[0].message).toContain("failed where one that really got there did not");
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

  test("a counter that cannot be moved is run through its 16 bits instead", async () => {
    const { findings, summary } = await runStage(stage, fixture("narrow"), { variant: "fraction" });
    expect(statuses({ findings })).toEqual(["pass", "pass"]);
    expect(findings[0].message).toMatch(/whole state came round again.* each of 65,536 positions/);
    expect(summary).toMatch(/^its counters were run through their whole range/);
  });

  test("a ring whose calls wait for the event loop is not filled at a large capacity", async () => {
    const { findings } = await runStage(stage, fixture("timers"), { variant: "immediate" });
    expect(statuses({ findings })).toEqual(["pass", "pass", "skipped"]);
  });

  test("a ring that never returns from making a large one is warned of", async () => {
    const { failures } = await runStage(stage, fixture("large"), { variant: "loops" });
    expect(failures).toMatchObject([
      { clause: "overflow.capacity", message: expect.stringContaining("never returned") },
    ]);
  });
});

test("wide frames get a smaller ring, and a shorter stream", async () => {
  const { findings } = await runStage(stage, fixture("wide"), { effort: "default" });
  expect(statuses({ findings })).toEqual(["pass", "pass", "pass"]);
  expect(findings[0].message).toContain("at capacities 3, 4, 10 and 100.");
});
