import { readRecord } from "../../core/replay/fields.js";
import { RECORD_SHAPES } from "../../core/replay/records.js";
import { type ClauseId, clausesFor } from "../../spec/clauses.js";
import type { Stage, StageContext } from "../../spec/stage.js";
import { StressCampaign } from "./campaign.js";
import { type WorkerPool, startPool } from "./pool.js";
import { obstaclesOf } from "./evidence.js";
import { threadCountsFor } from "./patterns.js";
import { replay } from "./replay.js";
import { StressSession } from "./session.js";

/** Reports the clauses for which `reasonFor` gives a reason as skipped. */
function skip(context: StageContext, reasonFor: (clause: ClauseId) => string | false | undefined): void {
  for (const { id: clause } of clausesFor("stress", context.ring)) {
    const reason = reasonFor(clause);
    if (reason) context.report({ clause, status: "skipped", message: `Stress cannot try it: ${reason}.` });
  }
}

/** The stage, on the threads that `start` gives. */
export async function stress(context: StageContext, start: (size: number) => WorkerPool): Promise<string> {
  const { ring } = context;
  if (ring.threads === "none" || ring.delay) {
    const reason = ring.delay ? "a delay is written and read in step" : "the ring stays in one thread";
    skip(context, () => reason);
    return reason;
  }
  if (!context.replay) skip(context, (clause) => obstaclesOf(ring)[clause]);
  const plan = context.replay && readRecord(RECORD_SHAPES.stress, context.replay.run, ring);
  const threads = plan ?? threadCountsFor(ring, context.workers);
  const session = new StressSession(context, () => start(threads.producers + threads.consumers));
  try {
    if (plan) await replay(context, context.replay?.clause as ClauseId, plan, session);
    else await new StressCampaign(context, threads, session).run();
    return session.totals.summary();
  } finally {
    await session.close();
  }
}

/** Loads a ring from real threads in seeded patterns, and verifies every element. */
export const stage: Stage = (context) => stress(context, startPool);
