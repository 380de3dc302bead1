import { type ClauseId, clausesFor, findClause } from "../../spec/clauses.js";
import { type Finding, type Stage, type StageContext } from "../../spec/stage.js";
import { Campaign } from "./campaign.js";
import { behavesAlikeUnwatched } from "./control.js";
import { decodeRun } from "./replay.js";
import { Laboratory } from "./ring/laboratory.js";
import { BOUNDS } from "./scenarios/effort.js";

const UNLIKE_ITSELF = "The explorer cannot follow this ring: it behaves differently when its memory is watched.";

function runCampaign(context: StageContext): Promise<Campaign> {
  const { replay, effort } = context;
  const run = replay && decodeRun(replay.run, context.ring);
  const bounds = BOUNDS[effort];
  return Laboratory.open(context, async (lab) => {
    const campaign = new Campaign(lab, context, bounds);
    if (run) await campaign.replay(run, replay.clause);
    else await campaign.run();
    return campaign;
  });
}

/** What is to be said of every clause that did not fail. */
function otherwise({ tally, bounds }: Campaign, stoppedBecause: string | undefined): Omit<Finding, "clause"> {
  const figures = tally.figures();
  if (stoppedBecause)
    return { status: "incomplete", message: `${stoppedBecause} It had searched ${tally.progress()}.`, figures };
  if (tally.planned === 0) return { status: "skipped", message: "No scenario falls to this shard." };
  return { status: "pass", message: tally.statement(bounds.delays), figures };
}

/** Runs small scenarios under every thread schedule that can differ. */
export const stage: Stage = async (context) => {
  const campaign = await runCampaign(context);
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
  const rest = otherwise(campaign, stoppedBecause);
  const replayed = context.replay && failed.length === 0 ? findClause(context.replay.clause) : undefined;
  for (const { id } of context.replay ? (replayed ? [replayed] : []) : clausesFor("interleave", context.ring)) {
    if (!failed.includes(id)) context.report({ clause: id, ...rest });
  }
  return stoppedBecause ? `${campaign.tally.progress()} searched` : campaign.tally.amount();
};
