import type { ClauseId } from "../../spec/clauses.js";
import type { Finding, StageContext } from "../../spec/stage.js";
import type { Subject } from "../../spec/subject.js";
import { describePlan, type StressPlan } from "./plan.js";
import type { RoundResult } from "./rounds.js";
import { FLUSHED, RoundState } from "./state.js";
import { traceOf } from "./trace.js";
import type { StressFailure } from "./violation.js";

const ABOUT_DATA: readonly ClauseId[] = ["order.fifo", "threads.no-loss", "threads.no-duplicate", "threads.no-tearing"];

/** Wrong data is put down to the discard that the round had made, and in a message ring has one clause for all. */
function clauseOf(ring: Subject, clause: ClauseId, plan: StressPlan, round: RoundResult, state?: RoundState): ClauseId {
  if (!ABOUT_DATA.includes(clause)) return clause;
  if (plan.clears && round.counts.clears > 0) return "clear.discards";
  if (state?.sum(FLUSHED, 0, plan.producers)) return "flush.discards";
  return ring.layout === "messages" ? "message.whole" : clause;
}

/** Where nothing came through and the threads cannot have been looking at the same ring, that is the failure. */
function withCause(ring: Subject, failure: StressFailure, { counts, memory }: RoundResult): StressFailure {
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
export function findingOf(
  { ring, locate }: StageContext,
  plan: StressPlan,
  round: RoundResult,
  failure: StressFailure,
): Finding {
  const state = failure.state && new RoundState(ring, plan, failure.state);
  const { clause, message } = withCause(ring, failure, round);
  return {
    clause: clauseOf(ring, clause, plan, round, state),
    status: "fail",
    message: state ? message : `${message} (${describePlan(plan)})`,
    trace: state && traceOf(ring, state),
    location: locate(failure),
    replay: plan,
  };
}
