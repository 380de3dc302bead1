import { type ClauseId, clausesFor } from "../../spec/clauses.js";
import type { Stage, StageContext } from "../../spec/stage.js";
import { Campaign } from "./campaign.js";
import { type Crew, hireCrew } from "./crew.js";
import { teamFor } from "./patterns.js";
import { readPlan } from "./plan.js";
import { replay } from "./replay.js";
import { Session } from "./session.js";

function skipAll(context: StageContext, reason: string): string {
  for (const { id } of clausesFor("stress", context.ring)) {
    context.report({ clause: id, status: "skipped", message: `Not stressed: ${reason}.` });
  }
  return reason;
}

/** The stage, on the threads that `hire` gives. */
export async function stress(context: StageContext, hire: (size: number) => Crew): Promise<string> {
  const { ring } = context;
  if (ring.threads === "none") return skipAll(context, "the ring stays in one thread");
  if (ring.delay) return skipAll(context, "a delay is written and read in step");
  const plan = context.replay && readPlan(context.replay.run, ring);
  const team = plan ?? teamFor(ring, context.workers);
  const session = new Session(context, () => hire(team.producers + team.consumers));
  try {
    if (plan) await replay(context, context.replay?.clause as ClauseId, plan, session);
    else await new Campaign(context, team, session).run();
    return session.totals.summary();
  } finally {
    await session.close();
  }
}

/** Loads a ring from real threads in seeded patterns, and verifies every element. */
export const stage: Stage = (context) => stress(context, hireCrew);
