import { readRecord } from "../../core/replay/fields.js";
import { RECORD_SHAPES } from "../../core/replay/records.js";
import { type ClauseId, clausesFor, findClause } from "../../spec/clauses.js";
import type { Finding, Stage, StageContext } from "../../spec/stage.js";
import { behavesAlikeUnwatched } from "./control.js";
import { Exploration } from "./exploration.js";
import { withScriptTarget } from "./ring/script-target.js";
import { checkAgedFits, isReachable } from "./scenarios/aged.js";

const UNLIKE_ITSELF = "The explorer cannot follow this ring: it behaves differently when its memory is watched.";
const UNREACHABLE = "The token starts from counters that this ring is not shown to reach. Check the ring without it.";

/** The clauses that are still owed a finding. A replay owes just one, whichever it is. */
function owed({ replay, ring }: StageContext, failed: readonly ClauseId[]): ClauseId[] {
  const clauses = replay
    ? [failed.length === 0 ? findClause(replay.clause) : undefined]
    : clausesFor("interleave", ring);
  return clauses.flatMap((clause) => (clause && !failed.includes(clause.id) ? [clause.id] : []));
}

/** What is to be said of every clause that did not fail. */
function otherwise({ search: { totals, bounds }, stoppedBecause }: Exploration): Omit<Finding, "clause"> {
  const figures = totals.figures();
  if (stoppedBecause)
    return { status: "incomplete", message: `${stoppedBecause} It had searched ${totals.progress()}.`, figures };
  if (totals.planned === 0) return { status: "skipped", message: "No scenario falls to this shard." };
  return { status: "pass", message: totals.statement(bounds.delays), figures };
}

/** Runs small scenarios under every thread schedule that can differ, and long ones under a sample of them. */
export const stage: Stage = async (context) => {
  const { replay, ring } = context;
  const run = replay && readRecord(RECORD_SHAPES.interleave, replay.run, ring);
  if (run) checkAgedFits(ring, run);
  const exploration = await withScriptTarget(context, async (target) => {
    const exploration = new Exploration(target, context);
    await (run ? exploration.replay(run, replay.clause) : exploration.run());
    return exploration;
  });
  const { totals, departure } = exploration.search;
  const report = (finding: Finding): void =>
    context.report(departure ? { ...finding, message: `${departure} ${finding.message}` } : finding);
  const failed: ClauseId[] = [];
  for (const { finding, counterexample } of exploration.failures) {
    if (counterexample && !(await behavesAlikeUnwatched(context, counterexample))) {
      exploration.stoppedBecause = UNLIKE_ITSELF;
    } else if (run && !(await isReachable(context, run))) {
      exploration.stoppedBecause = UNREACHABLE;
    } else {
      report(finding);
      failed.push(finding.clause);
    }
  }
  for (const clause of owed(context, failed)) report({ clause, ...otherwise(exploration) });
  if (exploration.stoppedBecause || failed.length > 0) return `${totals.progress()} searched`;
  return `no fault in ${totals.summary()}`;
};
