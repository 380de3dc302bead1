import { describe, expect, test } from "vitest";
import { CLAUSES, clausesFor } from "../../spec/clauses.js";
import { adaptersIn, faultOf, runStage } from "../../testing/run-stage.js";
import { bundleRing } from "../load/bundle.js";
import { loadSubject } from "../load/load.js";
import { stage } from "./stage.js";

const BROKEN = adaptersIn("faults/threads");
const [UNSEEN, RIGHT] = [true, false].map((wanted) =>
  adaptersIn("faults/right/threads").filter((path) => path.includes("unseen") === wanted),
);

describe.each(BROKEN)("%s", (path) => {
  test("fails its clause and no other, and fails it in the same way when replayed", async () => {
    const { clause } = await faultOf(path);
    const { failures, findings } = await runStage(stage, path, { effort: "default" });
    expect(failures.map((failure) => failure.clause)).toEqual([clause]);
    expect(findings.filter(({ status }) => status === "pass")).toEqual([]);
    const replayed = await runStage(stage, path, { replay: { clause, run: failures[0].replay } });
    expect(replayed.findings).toEqual(failures);
  });
});

test("each clause of the stage has a ring that breaks it", async () => {
  const broken = await Promise.all(BROKEN.map(async (path) => (await faultOf(path)).clause));
  const owed = CLAUSES.filter(({ stages }) => stages.includes("interleave")).map(({ id }) => id);
  expect(owed.filter((clause) => !broken.includes(clause))).toEqual([]);
});

test.each(RIGHT)("%s passes each clause that applies", async (path) => {
  const { findings } = await runStage(stage, path);
  const owed = clausesFor("interleave", await loadSubject(await bundleRing(path)));
  expect(findings.map(({ clause, status }) => [clause, status])).toEqual(owed.map(({ id }) => [id, "pass"]));
});

test.each(UNSEEN)("%s is incomplete, with the reason", async (path) => {
  const { findings } = await runStage(stage, path);
  expect(new Set(findings.map(({ status }) => status))).toEqual(new Set(["incomplete"]));
  expect(findings[0].message).toContain(
    path.includes("wasm") ? "hands its shared memory to WebAssembly" : "calls Math.random",
  );
});

test("a count that only `available` shows is asked for after the race", async () => {
  const { failures } = await runStage(stage, "faults/stress/gauge-drifts.adapter.ts", { effort: "default" });
  expect(failures.map(({ clause }) => clause)).toEqual(["available.safe"]);
});

test("a ring that overwrites may say that it always has room", async () => {
  const { findings } = await runStage(stage, "harness/interleave/fixtures/always-has-room.adapter.js");
  expect(new Set(findings.map(({ status }) => status))).toEqual(new Set(["pass"]));
});

test("a buffer that grows is followed", async () => {
  const { failures } = await runStage(stage, "faults/stress/grows-outside-the-lock.adapter.js", { effort: "default" });
  expect(failures.map(({ clause }) => clause)).toEqual(["threads.no-duplicate"]);
});
