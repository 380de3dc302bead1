import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { decodeToken } from "../cli/token.js";
import { readRecord } from "../core/replay/fields.js";
import { RECORD_SHAPES } from "../core/replay/records.js";
import { bundleRing } from "../harness/load/bundle.js";
import { loadSubject } from "../harness/load/load.js";
import { renderTrace } from "../report/trace.js";
import { currentPath } from "../testing/adapters.js";
import { runStage, stageNamed } from "../testing/run-stage.js";

// The token that the first release gave for each fault, with its stage, clause and verdict.
const released = readFileSync("cli/fixtures/released/1/tokens.tsv", "utf8")
  .trim()
  .split("\n")
  .map((line) => line.split("\t"))
  .map(([source, stage, clause, _verdict, token]) => [currentPath(source), { stage, clause, ...decodeToken(token) }]);

/** The others need real threads, the optimiser or a browser. `cli/released.threads.full.test.ts` replays one of each. */
const isDeterministic = ({ stage, run }) => !["stress", "worklet"].includes(stage) && !("workload" in run);

test.each(released.filter(([, token]) => token.run && isDeterministic(token)))(
  "%s fails again from its released token, with the pinned trace",
  async (source, { stage, clause, run, seed }) => {
    const { failures } = await runStage(await stageNamed(stage), source, { seed, replay: { clause, run } });
    const failure = failures.find((each) => each.clause === clause);
    expect(failure).toBeDefined();
    const text = [clause, "", ...(failure.trace ? [...renderTrace(failure.trace), ""] : []), failure.message, ""];
    await expect(text.join("\n")).toMatchFileSnapshot(
      source.replace(/^faults/, "traces").replace(/\.adapter\.\w+$/, ".txt"),
    );
  },
);

test.each(released.filter(([, token]) => !isDeterministic(token)))(
  "the released token of %s is still read",
  async (source, { stage, run }) => {
    const ring = await loadSubject(await bundleRing(source));
    const { boundary, ...unchanged } = run;
    const migrated = boundary && { limit: `2^${boundary}` };
    expect(readRecord(RECORD_SHAPES[stage], run, ring)).toEqual({ ...unchanged, ...migrated });
  },
);
