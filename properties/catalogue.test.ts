import { describe, expect, test } from "vitest";
import { BEYOND } from "../spec/clauses/beyond.js";
import { CLAUSES } from "../spec/clauses.js";
import { adaptersIn, faultOf, runStage } from "../testing/run-stage.js";
import { loadRing, rightTwinOf, runRegression } from "./fixtures/rings.js";
import { stage } from "./stage.js";

const broken = [...adaptersIn("faults/queue"), ...adaptersIn("faults/messages")];

describe.each(broken)("%s", (path) => {
  test("fails its clause and no other, and its replay and its regression test show it again", async () => {
    const { clause } = await faultOf(path);
    const { failures } = await runStage(stage, path);
    expect(failures.map((failure) => failure.clause)).toEqual([clause]);

    const [{ replay, message, trace, regression }] = failures;
    const again = await runStage(stage, path, { replay: { clause, run: replay } });
    expect(again.findings).toMatchObject([{ clause, status: "fail", message, trace }]);

    const ring = await loadRing(path);
    await runRegression(regression, rightTwinOf(ring));
    if (clause === "call.returns") return;
    const thrown = await runRegression(regression, ring).catch((error) => error);
    expect(thrown?.name).toBe(clause === "call.no-throw" ? "RangeError" : "AssertionError");
  });
});

test("every clause of the stage has a ring that breaks it", async () => {
  const covered = await Promise.all(broken.map(async (path) => (await faultOf(path)).clause));
  const own = CLAUSES.filter(({ id, stages }) => stages.includes("properties") && !(id in BEYOND));
  expect(own.map(({ id }) => id).filter((id) => !covered.includes(id))).toEqual([]);
});
