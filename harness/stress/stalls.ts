import { counted, grouped } from "../../spec/phrases.js";
import type { Subject } from "../../spec/subject.js";
import { nounFor, threadName, threadTitle } from "./plan.js";
import { DONE, ENDED, PARTED, type Tally, WANTS } from "./tally.js";
import { lastCall, shownThreads } from "./trace.js";
import type { Failure } from "./violation.js";

function lastCalls(ring: Subject, tally: Tally): string {
  const calls = shownThreads(tally).map(
    (thread) => `${threadName(tally.plan, thread)} ${lastCall(ring, tally, thread)}`,
  );
  return `Last calls: ${calls.join("; ")}.`;
}

/** Every thread keeps calling, and nothing moves. */
export function explainStall(ring: Subject, tally: Tally): Failure {
  const { plan } = tally;
  const [written, read] = [tally.written(DONE), tally.released(DONE)];
  const moved = `${counted(written, nounFor(ring))} had gone in and ${grouped(read)} had come out`;
  const failure = (clause: Failure["clause"], message: string): Failure => ({
    clause,
    message: `${message} ${lastCalls(ring, tally)}`,
    tally: tally.snapshot(),
  });
  if (tally.haveReached(ENDED, 0, plan.producers) && read < written) {
    return failure("threads.no-loss", `The ring stayed empty after the last write, though ${moved}.`);
  }
  return failure("threads.progress", `The ring stalled: every side kept calling, and nothing moved once ${moved}.`);
}

/** The threads in `stuck` have not come back from a call. `present` counts those that are still in the round. */
export function explainHang(ring: Subject, tally: Tally, stuck: readonly number[], present: number): Failure {
  const failure = (clause: Failure["clause"], thread: number, what: string): Failure => ({
    clause,
    message: `${threadTitle(tally.plan, thread)} ${what} ${lastCalls(ring, tally)}`,
    tally: tally.snapshot(),
  });
  const inCalls = stuck.filter((thread) => tally.get(thread, WANTS) === 0);
  if (inCalls.length > 1 && stuck.length === present) {
    return failure("threads.progress", inCalls[0], "and every other thread are stuck in calls: a deadlock.");
  }
  if (inCalls.length > 0) return failure("call.returns", inCalls[0], "made a call that never returned.");
  const sleeper = stuck.find((thread) => tally.isDueToWake(thread));
  if (sleeper === undefined) return explainStall(ring, tally);
  const there = `${grouped(tally.surelyAvailable(sleeper))} available`;
  const reason = tally.peerParting(sleeper) === PARTED ? "its peer had closed" : `it had ${there}`;
  return failure("wait.wakes", sleeper, `was not woken, though ${reason}.`);
}
