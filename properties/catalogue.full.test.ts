import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import { NATIVE_FAULTS } from "../faults/native/catalogue.js";
import { bundleRing } from "../harness/load/bundle.js";
import { CLAUSES } from "../spec/clauses.js";
import { adaptersIn, faultOf, runStage } from "../testing/run-stage.js";
import { loadRing, rightTwinOf, runRegression } from "./fixtures/rings.js";
import { stage } from "./stage.js";

const broken = ["queue", "messages", "blocks", "records", "delay", "shapes"].flatMap((folder) =>
  adaptersIn(`faults/${folder}`),
);
const bases = adaptersIn("faults/right").filter((path) => /blocks|records|delay|shapes|mailbox/.test(path));

/** The right ring that a broken one is built on, or else one with the same traits and calls. */
async function twinOf(path, ring) {
  const { code } = await bundleRing(path);
  const base = bases.find((each) => code.includes(`/${basename(each).split(".")[0]}.`));
  return base ? loadRing(base) : rightTwinOf(ring);
}

describe.each(broken)("%s", (path) => {
  test("fails its clause and no other, and its replay and its regression test show it again", async () => {
    const { clause } = await faultOf(path);
    const { failures } = await runStage(stage, path);
    expect(failures.map((failure) => failure.clause)).toEqual([clause]);

    const [{ replay, message, trace, regression }] = failures;
    const again = await runStage(stage, path, { replay: { clause, run: replay } });
    expect(again.findings).toMatchObject([{ clause, status: "fail", message, trace }]);

    // No plain statements make one call inside another.
    expect(regression === undefined).toBe(["format.mid-call", "lock.timeout"].includes(clause));
    if (regression === undefined) return;
    const ring = await loadRing(path);
    // The right delay has only `push` and `pop`, which these two go beyond.
    if (!/delay-block|delay\/touch/.test(path)) await runRegression(regression, await twinOf(path, ring));
    if (clause === "call.returns") return;
    const thrown = await runRegression(regression, ring).catch((error) => error);
    expect(thrown?.name).toMatch(clause === "call.no-throw" ? /RangeError|TypeError/ : "AssertionError");
  });
});

test("every clause of the stage has a ring that breaks it", async () => {
  const covered = await Promise.all(broken.map(async (path) => (await faultOf(path)).clause));
  covered.push(...Object.values(NATIVE_FAULTS).flatMap(({ stage, clause }) => (stage === "properties" ? clause : [])));
  const own = CLAUSES.filter(({ stages }) => stages.includes("properties"));
  expect(own.map(({ id }) => id).filter((id) => !covered.includes(id))).toEqual([]);
});
