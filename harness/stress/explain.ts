import type { StressPlan } from "../../core/replay/stress.js";
import { threadNames } from "../../core/scenario.js";
import { showCall, showMoved } from "../../core/trace.js";
import type { ClauseId } from "../../spec/clauses.js";
import { layoutOf } from "../../spec/layouts.js";
import { counted, grouped } from "../../spec/phrases.js";
import type { ScheduleRow, ScheduleTrace } from "../../spec/results.js";
import type { Finding, StageContext } from "../../spec/stage.js";
import type { Subject } from "../../spec/subject.js";
import type { StressFailure } from "./failure.js";
import { describePlan, threadTitle } from "./plan.js";
import type { RoundResult } from "./rounds.js";
import { ATTACHING, DONE, ENDED, FLUSHED, PARTED, type PastCall, PHASE, RoundState, WANTS } from "./state.js";

const MOST_COLUMNS = 6;
const ABOUT_DATA: readonly ClauseId[] = ["order.fifo", "threads.no-loss", "threads.no-duplicate", "threads.no-tearing"];

function describeCall(ring: Subject, { call, argument, result }: PastCall): string {
  const text = showCall(call, { count: argument });
  if (result === undefined) return `${text} has not returned`;
  return [text, showMoved(call, result, layoutOf(ring).unit)].filter(Boolean).join(" → ");
}

/** The threads that a report has room for: the first producers, and the last consumers. */
function shownThreads({ threads }: RoundState): number[] {
  const shown = Math.min(threads, MOST_COLUMNS);
  return Array.from({ length: shown }, (_, index) => (index < shown / 2 ? index : threads - shown + index));
}

/** The last calls of each thread. Real threads leave no record of how their calls interleaved. */
export function traceOf(state: RoundState): ScheduleTrace {
  const { ring, plan } = state;
  const threads = shownThreads(state);
  const rows = threads.flatMap((thread, column): ScheduleRow[] => [
    ...state.history(thread).map((call): ScheduleRow => ({ thread: column, depth: 0, text: describeCall(ring, call) })),
    { thread: column, depth: 1, text: `${grouped(state.get(thread, DONE))} moved in all` },
  ]);
  const setup = `${describePlan(ring, plan)}; each thread's last calls, in no order between threads`;
  return { kind: "schedule", setup, threads: threads.map((thread) => threadNames(plan)[thread]), rows };
}

function withLastCalls(state: RoundState, clause: ClauseId, message: string): StressFailure {
  const calls = shownThreads(state).map((thread) => {
    const last = state.history(thread).at(-1);
    const none = state.get(thread, PHASE) === ATTACHING ? "has not finished attaching" : "has made none";
    return `${threadNames(state.plan)[thread]} ${last ? describeCall(state.ring, last) : none}`;
  });
  return { clause, message: `${message} Last calls: ${calls.join("; ")}.`, state: state.snapshot() };
}

/** Every thread keeps calling, and nothing moves. */
export function explainStall(state: RoundState): StressFailure {
  const [written, read] = [state.written(DONE), state.released(DONE)];
  const moved = `${counted(written, layoutOf(state.ring).unit)} had gone in and ${grouped(read)} had come out`;
  return state.haveReached(ENDED, 0, state.plan.producers) && read < written
    ? withLastCalls(state, "threads.no-loss", `The ring stayed empty after the last write, though ${moved}.`)
    : withLastCalls(
        state,
        "threads.progress",
        `The ring stalled: every side kept calling, and nothing moved once ${moved}.`,
      );
}

/** The threads in `stuck` have not come back from a call. `present` counts those that are still in the round. */
export function explainHang(state: RoundState, stuck: readonly number[], present: number): StressFailure {
  const blame = (clause: ClauseId, thread: number, what: string): StressFailure =>
    withLastCalls(state, clause, `${threadTitle(state.plan, thread)} ${what}`);
  const notWaiting = stuck.filter((thread) => state.get(thread, WANTS) === 0);
  const sleeper = notWaiting.length === 0 ? stuck.find((thread) => state.isDueToWake(thread)) : undefined;
  if (sleeper !== undefined) {
    const there = `it had ${grouped(state.surelyAvailable(sleeper))} available`;
    const reason = state.peerParting(sleeper) === PARTED ? "its peer had closed" : there;
    return blame("wait.wakes", sleeper, `was not woken, though ${reason}.`);
  }
  if (notWaiting.length !== 1 && present > 1 && stuck.length === present) {
    return blame("threads.progress", stuck[0], "and every other thread are stuck in calls: a deadlock.");
  }
  return notWaiting.length > 0
    ? blame("call.returns", notWaiting[0], "made a call that never returned.")
    : explainStall(state);
}

/** Wrong data is put down to the discard that the round had made, and in a message ring has one clause for all. */
function clauseOf(ring: Subject, clause: ClauseId, round: RoundResult, state?: RoundState): ClauseId {
  if (!ABOUT_DATA.includes(clause)) return clause;
  if (round.counts.clears > 0) return "clear.discards";
  if (state?.written(FLUSHED)) return "flush.discards";
  return layoutOf(ring).hasLengths ? "message.whole" : clause;
}

/** Where nothing came through and the threads cannot have been looking at the same ring, that is the failure. */
function withCause(
  ring: Subject,
  failure: StressFailure,
  { memory }: RoundResult,
  hasComeThrough: boolean,
): StressFailure {
  const isUnshared = memory && (memory.hasUnshared || memory.shared.length === 0);
  const mayFollow = [...ABOUT_DATA, "threads.progress", "wait.wakes"].includes(failure.clause);
  if (!isUnshared || hasComeThrough || !mayFollow) return failure;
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
  const { clause, message } = withCause(
    ring,
    failure,
    round,
    round.counts.verified > 0 || Boolean(state?.released(DONE)),
  );
  return {
    clause: clauseOf(ring, clause, round, state),
    status: "fail",
    message: state ? message : `${message} (${describePlan(ring, plan)})`,
    trace: state && traceOf(state),
    location: locate(failure),
    replay: plan,
  };
}
