import { type ClauseId, clausesFor, findClause } from "../../spec/clauses.js";
import type { Finding, Stage, StageContext } from "../../spec/stage.js";
import { Campaign } from "./campaign.js";
import { behavesAlikeUnwatched } from "./control.js";
import { decodeRun } from "./replay.js";
import { ScriptTarget } from "./ring/target.js";
import { BOUNDS } from "./scenarios/effort.js";
import type { Tally } from "./tally.js";

const UNLIKE_ITSELF = "The explorer cannot follow this ring: it behaves differently when its memory is watched.";

function runCampaign(context: StageContext): Promise<Campaign> {
  const { replay, ring } = context;
  const run = replay && decodeRun(replay.run, ring);
  return ScriptTarget.open(context, async (target) => {
    const campaign = new Campaign(target, context);
    await (run ? campaign.replay(run, replay.clause) : campaign.run());
    return campaign;
  });
}

/** The clauses that are still owed a finding. A replay owes just one, whichever it is. */
function owed({ replay, ring }: StageContext, failed: readonly ClauseId[]): ClauseId[] {
  const clauses = replay
    ? [failed.length === 0 ? findClause(replay.clause) : undefined]
    : clausesFor("interleave", ring);
  return clauses.flatMap((clause) => (clause && !failed.includes(clause.id) ? [clause.id] : []));
}

/** What is to be said of every clause that did not fail. */
function otherwise(
  { effort }: StageContext,
  tally: Tally,
  stoppedBecause: string | undefined,
): Omit<Finding, "clause"> {
  const figures = tally.figures();
  if (stoppedBecause)
    return { status: "incomplete", message: `${stoppedBecause} It had searched ${tally.progress()}.`, figures };
  if (tally.planned === 0) return { status: "skipped", message: "No scenario falls to this shard." };
  return { status: "pass", message: tally.statement(BOUNDS[effort].delays), figures };
}

/** Runs small scenarios under every thread schedule that can differ. */
export const stage: Stage = async (context) => {
  const campaign = await runCampaign(context);
  const { tally } = campaign.survey;
  let { stoppedBecause } = campaign;
  const failed: ClauseId[] = [];
  for (const { finding, failure } of campaign.verdicts) {
    if (failure && !(await behavesAlikeUnwatched(context, failure))) {
      stoppedBecause = UNLIKE_ITSELF;
      continue;
    }
    context.report(finding);
    failed.push(finding.clause);
  }
  for (const clause of owed(context, failed)) context.report({ clause, ...otherwise(context, tally, stoppedBecause) });
  return stoppedBecause ? `${tally.progress()} searched` : tally.amount();
};
