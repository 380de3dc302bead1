import { expect, test } from "vitest";
import { runStage } from "../../testing/run-stage.js";
import { stage } from "./stage.js";

const RINGBUF = "examples/ringbuf.adapter.js";
const statuses = ({ findings }) => [...new Set(findings.map(({ status }) => status))];

test("a race is caught on real threads, and again on replay", async () => {
  const path = "faults/threads/published-early.adapter.ts";
  const untilItFails = { effort: "default", seconds: 60, isTimed: false };
  const [{ clause, replay: run }] = (await runStage(stage, path, untilItFails)).failures;
  expect(statuses(await runStage(stage, path, { ...untilItFails, replay: { clause, run } }))).toEqual(["fail"]);
});

test("a budget that is too short for every pattern is incomplete only where the user gave it", async () => {
  const short = { effort: "default", seconds: 0.0001 };
  const timed = await runStage(stage, RINGBUF, short);
  expect(statuses(timed)).toEqual(["incomplete"]);
  expect(timed.findings[0].message).toMatch(/time ran out with \d+ patterns to go/);
  expect(statuses(await runStage(stage, RINGBUF, { ...short, isTimed: false }))).toEqual(["pass"]);
});
