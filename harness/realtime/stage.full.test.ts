import { join, resolve } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { InputError } from "../../spec/errors.js";
import { folderWith } from "../../testing/run-command.js";
import { adaptersIn, faultOf, runStage, runStageApart } from "../../testing/run-stage.js";
import { stage } from "./stage.js";

const FIXTURE = "harness/realtime/fixtures/unruly.adapter.js";
const statusOf = ({ findings }) => Object.fromEntries(findings.map(({ clause, status }) => [clause, status]));

describe("a broken ring fails, and the first of each clause fails again from its replay", () => {
  // `npm run steadiness` replays them all.
  const replayed = new Set();

  test.each(adaptersIn("faults/realtime"))("%s", async (path) => {
    const { clause } = await faultOf(path);
    const { failures } = await runStageApart("realtime", path);
    expect(failures.map((failure) => failure.clause)).toEqual([clause]);
    if (!path.includes("promises")) expect(failures[0].location.file).toMatch(/^faults\/realtime\//);
    if (replayed.has(clause)) return;
    replayed.add(clause);
    const again = await runStageApart("realtime", path, { replay: { clause, run: failures[0].replay } });
    expect(statusOf(again)).toEqual({ [clause]: "fail" });
  });
});

describe("a right ring passes", () => {
  test.each([...adaptersIn("faults/right/realtime"), "harness/worklet/fixtures/two-quanta.adapter.ts"])(
    "%s",
    async (path) => {
      expect(new Set(Object.values(statusOf(await runStageApart("realtime", path))))).toEqual(new Set(["pass"]));
    },
  );

  test("impls/adapters/messages.adapter.ts, with the views that it hands out", async () => {
    const run = await runStageApart("realtime", "impls/adapters/messages.adapter.ts", { variant: "without-pop" });
    expect(new Set(Object.values(statusOf(run)))).toEqual(new Set(["pass"]));
  });
});

test("a ring whose small functions are compiled late raises no alarm, even where coverage is being counted", async () => {
  vi.stubEnv("NODE_V8_COVERAGE", folderWith());
  onTestFinished(() => vi.unstubAllEnvs());
  const options = { variant: "signals", seed: 1_541_591_430 };
  expect((await runStageApart("realtime", "impls/adapters/counted.adapter.ts", options)).failures).toEqual([]);
});

test("what V8 allocates again after each collection is not put down to a ring of wide frames", async () => {
  const frames = JSON.stringify(resolve("impls/adapters/frames.adapter.ts"));
  const folder = folderWith({
    "wide.adapter.ts": `import frames from ${frames}; export default { ...frames, channels: [64] };`,
  });
  const run = await runStageApart("realtime", join(folder, "wide.adapter.ts"), { effort: "default" });
  expect(new Set(Object.values(statusOf(run)))).toEqual(new Set(["pass"]));
});

test("the locked ring fails if it makes the claim", async () => {
  const { failures } = await runStage(stage, FIXTURE, { variant: "locked" });
  expect(failures.map(({ clause }) => clause)).toEqual(["realtime.no-lock"]);
});

test("a lock that is only tried is named, with the schedule that shows it", async () => {
  const { failures } = await runStage(stage, "faults/realtime/try-lock.adapter.js", { shard: { index: 1, count: 3 } });
  expect(failures[0].message).toBe(
    "With the producer frozen in mid-call, the consumer's read is turned away, though it succeeds before that call " +
      "and after it: that is a lock.",
  );
  expect(failures[0].trace.rows.at(-1).text).toBe("compareExchange header[2], 0, 1 → 1");
});

test("an exception is a failure with its line, and leaves allocation unfinished", async () => {
  const run = await runStage(stage, FIXTURE);
  expect(statusOf(run)).toEqual({ "call.no-throw": "fail", "realtime.no-allocation": "incomplete" });
  expect(run.failures[0].location.file).toBe(FIXTURE);
});

test("the replay of a crash that does not recur passes", async () => {
  const replay = { clause: "call.no-crash", run: { workload: "edges" } };
  const run = await runStageApart("realtime", "faults/right/realtime/further-calls.adapter.js", { replay });
  expect(statusOf(run)).toEqual({ "call.no-crash": "pass" });
});

test("with no time, nothing passes", async () => {
  const run = await runStage(stage, "faults/right/realtime/boxed-numbers.adapter.js", { seconds: 0 });
  expect(new Set(Object.values(statusOf(run)))).toEqual(new Set(["incomplete"]));
});

test("a shard with no work passes nothing", async () => {
  const shard = { index: 9, count: 9 };
  const run = await runStage(stage, "faults/right/realtime/boxed-numbers.adapter.js", { shard });
  expect(new Set(Object.values(statusOf(run)))).toEqual(new Set(["skipped"]));
});

test.each([{ workload: "none" }, { capacity: -1 }, null])("the replay payload %o is refused", async (run) => {
  const replay = { clause: "realtime.no-lock", run };
  await expect(runStage(stage, "faults/realtime/try-lock.adapter.js", { replay })).rejects.toThrow(InputError);
});
