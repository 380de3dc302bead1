import { expect, test } from "vitest";
import { stage as properties } from "../../../properties/stage.js";
import { adaptersIn, faultOf, runStage } from "../../../testing/run-stage.js";
import { stage as interleave } from "../stage.js";

const STAGES = { interleave, properties };

test.each(adaptersIn("faults/memory"))("%s fails its clause", async (path) => {
  const { stage, clause } = await faultOf(path);
  const { failures } = await runStage(STAGES[stage], path);
  expect(failures.map((failure) => failure.clause)).toEqual([clause]);
});

test.each(adaptersIn("faults/right/memory"))("%s passes", async (path) => {
  const { findings } = await runStage(path.includes("timer") ? properties : interleave, path);
  expect(new Set(findings.map(({ status }) => status))).toEqual(new Set(["pass"]));
});

test("a race of atomics says that their sizes differ", async () => {
  const { failures } = await runStage(interleave, "faults/memory/indices-loaded-as-one.adapter.js");
  expect(failures[0].message).toContain("Both are atomic, but of different sizes");
});
