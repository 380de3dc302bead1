import { grouped } from "../../spec/phrases.js";
import type { ScheduleRow, ScheduleTrace } from "../../spec/results.js";
import type { Subject } from "../../spec/subject.js";
import { describePlan, nounFor, threadName } from "./plan.js";
import { ATTACHING, type Call, DONE, type PastCall, PHASE, type RoundState } from "./state.js";

const MOST_COLUMNS = 6;
const WITH_COUNT: readonly Call[] = ["write", "writeSlices", "read", "readSlices", "skip"];
const WITH_ARGUMENT: readonly Call[] = [...WITH_COUNT, "at", "waitFor", "waitForAsync"];
const WITH_VALUE: readonly Call[] = ["pop", "peek", "at"];
const WITHOUT_RESULT: readonly Call[] = ["flush", "clear", "close", "leave"];

function describeResult(ring: Subject, call: Call, result: number | undefined): string {
  if (result === undefined) return " has not returned";
  if (WITHOUT_RESULT.includes(call)) return "";
  if (WITH_COUNT.includes(call) || call === "available") return ` → ${grouped(result)}`;
  if (WITH_VALUE.includes(call)) return result ? ` → one ${nounFor(ring)}` : " → undefined";
  return ` → ${result !== 0}`;
}

function describeCall(ring: Subject, { call, argument, result }: PastCall): string {
  return `${call}(${WITH_ARGUMENT.includes(call) ? grouped(argument) : ""})${describeResult(ring, call, result)}`;
}

/** Such as `write(3) → 0`. */
export function lastCall(ring: Subject, state: RoundState, thread: number): string {
  const last = state.history(thread).at(-1);
  if (last) return describeCall(ring, last);
  return state.get(thread, PHASE) === ATTACHING ? "has not finished attaching" : "has made none";
}

/** The threads that a report has room for: the first producers, and the last consumers. */
export function shownThreads({ threads }: RoundState): number[] {
  const shown = Math.min(threads, MOST_COLUMNS);
  return Array.from({ length: shown }, (_, index) => (index < shown / 2 ? index : threads - shown + index));
}

/** The last calls of each thread. Real threads leave no record of how their calls interleaved. */
export function traceOf(ring: Subject, state: RoundState): ScheduleTrace {
  const threads = shownThreads(state);
  const rows = threads.flatMap((thread, column): ScheduleRow[] => [
    ...state.history(thread).map((call): ScheduleRow => ({ thread: column, depth: 0, text: describeCall(ring, call) })),
    { thread: column, depth: 1, text: `${grouped(state.get(thread, DONE))} moved in all` },
  ]);
  return {
    kind: "schedule",
    setup: `${describePlan(state.plan)}; each thread's last calls, in no order between threads`,
    threads: threads.map((thread) => threadName(state.plan, thread)),
    rows,
  };
}
