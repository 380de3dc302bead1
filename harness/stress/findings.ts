import type { ClauseId } from "../../spec/clauses.js";
import type { Finding, StageContext } from "../../spec/stage.js";
import type { Subject } from "../../spec/subject.js";
import { describePlan, type Plan } from "./plan.js";
import type { Round } from "./rounds.js";
import { FLUSHED, Tally } from "./tally.js";
import { traceOf } from "./trace.js";
import type { Failure } from "./violation.js";

const ABOUT_DATA: readonly ClauseId[] = ["order.fifo", "threads.no-loss", "threads.no-duplicate", "threads.no-tearing"];

/** Wrong data is put down to the discard that the round had made, and in a message ring has one clause for all. */
function clauseOf(ring: Subject, clause: ClauseId, plan: Plan, round: Round, tally?: Tally): ClauseId {
  if (!ABOUT_DATA.includes(clause)) return clause;
  if (plan.clears && round.counts.clears > 0) return "clear.discards";
  if (tally?.sum(FLUSHED, 0, plan.producers)) return "flush.discards";
  return ring.layout === "messages" ? "message.whole" : clause;
}

/** Where nothing came through and the threads cannot have been looking at the same ring, that is the failure. */
function withCause(ring: Subject, failure: Failure, { counts, memory }: Round): Failure {
  const isUnshared = memory && (memory.hasUnshared || memory.shared.length === 0);
  if (!isUnshared || counts.verified > 0 || ![...ABOUT_DATA, "threads.progress"].includes(failure.clause))
    return failure;
  const holds = memory.hasUnshared ? "a plain ArrayBuffer" : "no SharedArrayBuffer";
  return {
    clause: "threads.no-loss",
    message:
      `Nothing came through, and the ring is not shared between threads: its handle holds ${holds}, so each thread ` +
      `got a copy of its own. Put all of its state in a SharedArrayBuffer, or change threads from "${ring.threads}" to "none".`,
  };
}

/** A failed round as a finding, with its trace and the plan that replays it. */
export function findingOf({ ring, locate }: StageContext, plan: Plan, round: Round, failure: Failure): Finding {
  const tally = failure.tally && new Tally(ring, plan, failure.tally);
  const { clause, message } = withCause(ring, failure, round);
  return {
    clause: clauseOf(ring, clause, plan, round, tally),
    status: "fail",
    message: tally ? message : `${message} (${describePlan(plan)})`,
    trace: tally && traceOf(ring, tally),
    location: locate(failure),
    replay: plan,
  };
}
