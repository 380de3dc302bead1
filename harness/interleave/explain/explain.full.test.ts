import { expect, test } from "vitest";
import { renderCheck } from "../../../report/check.js";
import { runStage } from "../../../testing/run-stage.js";
import { stage } from "../stage.js";

test.each([
  "published-early",
  "published-early-for-long-chunks",
  "released-early",
  "plain-indices",
  "count-loaded-then-stored",
  "flush-stores-read-index",
  "lock-time-out-ignored",
  "wake-up-lost",
  "wakes-one-of-two-kinds",
  "end-reported-early",
  "waits-for-each-other",
  "reads-past-the-end",
  "message-published-before-its-length",
])("the report on %s", async (name) => {
  const source = `faults/threads/${name}.adapter.ts`;
  const { failures } = await runStage(stage, source, { effort: "default" });
  const report = renderCheck({ name, source }, { ...failures[0], stage: "interleave", replay: "…" });
  await expect(`${report}\n`).toMatchFileSnapshot(`reports/${name}.txt`);
});
