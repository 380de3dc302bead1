import assert from "node:assert/strict";
import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import { bundleRing } from "../../harness/load/bundle.js";
import { loadAdapter } from "../../harness/load/load.js";
import { BEYOND } from "../../spec/clauses/beyond.js";
import { adaptersIn, faultOf, runStage } from "../../testing/run-stage.js";
import { checkBeyond } from "./index.js";

const stage = (context) => checkBeyond(context).then(() => "");
const named = (paths) => paths.map((path) => [basename(path), path]);
const BROKEN = adaptersIn("faults/beyond");

/** Failures that one call inside another shows, or that never end, have no script to run here. */
const UNSCRIPTED = ["format.mid-call", "lock.timeout", "call.returns"];

async function runScript(script, path) {
  new Function("adapter", "assert", script)(await loadAdapter(await bundleRing(path)), assert);
}

/** The right ring that a broken one is built on. */
async function twinOf(path) {
  const [, name] = /faults\/right\/beyond\/([\w-]+)/.exec((await bundleRing(path)).code);
  return adaptersIn("faults/right/beyond").find((each) => basename(each).startsWith(`${name}.`));
}

describe("a broken ring", () => {
  test.each(named(BROKEN))("%s fails only its own clause, again on replay, and in its script", async (_, path) => {
    const fault = await faultOf(path);
    const { failures } = await runStage(stage, path);
    expect(failures.map(({ clause }) => clause)).toEqual([fault.clause]);
    const replayed = await runStage(stage, path, { replay: { clause: fault.clause, run: failures[0].replay } });
    expect(replayed.findings).toEqual(failures);
    if (UNSCRIPTED.includes(fault.clause)) return;
    const error = fault.clause === "call.no-throw" ? TypeError : assert.AssertionError;
    await expect(runScript(failures[0].regression, path)).rejects.toThrow(error);
    // The right delay has only `push` and `pop`, which these two go beyond.
    if (!/delay-block|touch/.test(path)) await runScript(failures[0].regression, await twinOf(path));
  });

  test("there is one for every clause", async () => {
    const faults = await Promise.all(BROKEN.map(faultOf));
    expect(faults.map(({ clause }) => clause)).toEqual(expect.arrayContaining(Object.keys(BEYOND)));
  });
});

describe("a right ring", () => {
  const reference = (name, variant) => [`${name} ${variant ?? ""}`, `impls/adapters/${name}.adapter.ts`, variant];
  const references = [
    ...["blocks", "broadcast", "locked", "delay-line", "messages"].map((name) => reference(name)),
    reference("broadcast", "records"),
    reference("locked", "track"),
    reference("delay-line", "growing"),
    reference("messages", "without-pop"),
  ];

  test.for([...named(adaptersIn("faults/right/beyond")), ...references])(
    "%s passes every clause that applies",
    async ([, path, variant]) => {
      const { findings } = await runStage(stage, path, { variant });
      expect(findings.length).toBeGreaterThan(0);
      expect(findings.filter(({ status }) => status !== "pass")).toEqual([]);
    },
  );
});
