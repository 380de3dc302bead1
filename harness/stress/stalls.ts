import { counted, grouped } from "../../spec/phrases.js";
import type { Subject } from "../../spec/subject.js";
import { nounFor, threadName, threadTitle } from "./plan.js";
import { DONE, ENDED, PARTED, type RoundState, WANTS } from "./state.js";
import { lastCall, shownThreads } from "./trace.js";
import type { StressFailure } from "./violation.js";

function lastCalls(ring: Subject, state: RoundState): string {
  const calls = shownThreads(state).map(
    (thread) => `${threadName(state.plan, thread)} ${lastCall(ring, state, thread)}`,
  );
  return `Last calls: ${calls.join("; ")}.`;
}

/** Every thread keeps calling, and nothing moves. */
export function explainStall(ring: Subject, state: RoundState): StressFailure {
  const { plan } = state;
  const [written, read] = [state.written(DONE), state.released(DONE)];
  const moved = `${counted(written, nounFor(ring))} had gone in and ${grouped(read)} had come out`;
  const failure = (clause: StressFailure["clause"], message: string): StressFailure => ({
    clause,
    message: `${message} ${lastCalls(ring, state)}`,
    state: state.snapshot(),
  });
  if (state.haveReached(ENDED, 0, plan.producers) && read < written) {
    return failure("threads.no-loss", `The ring stayed empty after the last write, though ${moved}.`);
  }
  return failure("threads.progress", `The ring stalled: every side kept calling, and nothing moved once ${moved}.`);
}

/** The threads in `stuck` have not come back from a call. `present` counts those that are still in the round. */
export function explainHang(
  ring: Subject,
  state: RoundState,
  stuck: readonly number[],
  present: number,
): StressFailure {
  const failure = (clause: StressFailure["clause"], thread: number, what: string): StressFailure => ({
    clause,
    message: `${threadTitle(state.plan, thread)} ${what} ${lastCalls(ring, state)}`,
    state: state.snapshot(),
  });
  const inCalls = stuck.filter((thread) => state.get(thread, WANTS) === 0);
  if (inCalls.length > 1 && stuck.length === present) {
    return failure("threads.progress", inCalls[0], "and every other thread are stuck in calls: a deadlock.");
  }
  if (inCalls.length > 0) return failure("call.returns", inCalls[0], "made a call that never returned.");
  const sleeper = stuck.find((thread) => state.isDueToWake(thread));
  if (sleeper === undefined) return explainStall(ring, state);
  const there = `${grouped(state.surelyAvailable(sleeper))} available`;
  const reason = state.peerParting(sleeper) === PARTED ? "its peer had closed" : `it had ${there}`;
  return failure("wait.wakes", sleeper, `was not woken, though ${reason}.`);
}
