import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import { BEYOND } from "../../spec/clauses/beyond.js";
import { adaptersIn, faultOf, runStage } from "../../testing/run-stage.js";
import { checkBeyond } from "./index.js";

const stage = (context) => checkBeyond(context).then(() => "");
const named = (paths) => paths.map((path) => [basename(path), path]);
const BROKEN = adaptersIn("faults/beyond");

describe("a broken ring", () => {
  test.each(named(BROKEN))("%s fails its own clause and no other, and again on replay", async (_, path) => {
    const fault = await faultOf(path);
    const { failures } = await runStage(stage, path);
    expect(failures.map(({ clause }) => clause)).toEqual([fault.clause]);
    const replayed = await runStage(stage, path, { replay: { clause: fault.clause, run: failures[0].replay } });
    expect(replayed.findings).toEqual(failures);
  });

  test("there is one for every clause", async () => {
    const faults = await Promise.all(BROKEN.map(faultOf));
    expect(faults.map(({ clause }) => clause)).toEqual(expect.arrayContaining(Object.keys(BEYOND)));
  });
});

describe("a right ring", () => {
  const references = ["blocks", "broadcast", "locked", "delay-line", "messages"];
  const paths = [
    ...adaptersIn("faults/right/beyond"),
    ...references.map((name) => `impls/adapters/${name}.adapter.ts`),
  ];

  test.each(named(paths))("%s passes every clause that applies", async (_, path) => {
    const { findings } = await runStage(stage, path);
    expect(findings.length).toBeGreaterThan(0);
    expect(findings.filter(({ status }) => status !== "pass")).toEqual([]);
  });
});
