import { expect, test } from "vitest";
import { runStage } from "../../testing/run-stage.js";
import { bundleRing } from "../load/bundle.js";
import { loadSubject } from "../load/load.js";
import { BudgetedSearch } from "./budget.js";
import { supervise } from "./engine/task.js";
import { withScriptTarget } from "./ring/script-target.js";
import { BOUNDS } from "./scenarios/effort.js";
import { threeRivalsFor } from "./scenarios/plan.js";
import { stage } from "./stage.js";

const statuses = ({ findings }) => [...new Set(findings.map(({ status }) => status))];

test.each([
  ["slices", "signals"],
  ["frames", undefined],
  ["worklet", "signals"],
  ["messages", undefined],
  ["broadcast", "records"],
  ["blocks", undefined],
  ["locked", undefined],
  ["counted", undefined],
  ["free-running", undefined],
  ["spare-slot", undefined],
  ["overwriting", undefined],
  ["mpmc", undefined],
])("the reference ring %s (%s) passes", async (name, variant) => {
  expect(statuses(await runStage(stage, `impls/adapters/${name}.adapter.ts`, { variant }))).toEqual(["pass"]);
});

test("a fault that only sampling finds is shrunk to the calls that it needs, and the seed decides the run", async () => {
  const path = "faults/threads/released-early-after-a-streak.adapter.js";
  const [first, again] = [await runStage(stage, path, { seed: 2 }), await runStage(stage, path, { seed: 2 })];
  const { calls, threads } = first.failures[0].replay;
  expect(calls.length + threads.flat().length).toBeLessThanOrEqual(13);
  expect(again.findings).toEqual(first.findings);
});

test.each([
  ["faults/right/threads/ticket-lock.adapter.ts", 2],
  ["impls/adapters/mpmc.adapter.ts", 3],
])("every schedule of three rivals is tried on %s", async (path, scenarios) => {
  const source = await bundleRing(path);
  const context = { source, ring: await loadSubject(source), effort: "default", announce() {} };
  const groups = threeRivalsFor(context.ring, BOUNDS.default);
  const figures = await withScriptTarget(context, async (target) => {
    const search = new BudgetedSearch(target, context);
    for (const [scenario] of groups) await supervise(() => search.searchWhole(scenario, BOUNDS.default.threeRivals));
    return search.totals.figures();
  });
  expect(figures).toMatchObject({ scenarios, bounded: 0 });
});
