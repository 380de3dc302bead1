import { History, type HistoryEvent } from "../../core/history/history.js";
import { callStart } from "./engine/older-values.js";
import { pathTo, type RunState } from "./engine/state.js";
import { LATE, type ThreadStep } from "./engine/step.js";
import type { CallOutcome, ScriptedCall } from "./ring/calls.js";
import type { RingSetting } from "./ring/target.js";

/** A lock-free ring with one producer and one consumer has no use for these. */
const LOCKING = ["compareExchange", "exchange", "and", "or", "xor", "wait", "lock", "tryLock"];

/** A call that has begun. */
interface OpenCall {
  readonly scripted: ScriptedCall;
  readonly thread: number;
  readonly start: number;
  locks: boolean;
  onlyLoads: boolean;
  wasHeldUp: boolean;
  strandedAt: number | undefined;
}

function eventOf(open: OpenCall, { count, tags }: CallOutcome, end: number, elapsed: number): HistoryEvent {
  const { scripted, thread, start, wasHeldUp, strandedAt } = open;
  const { op, call, size, timeoutMs, runsAlone: isRepeated } = scripted;
  // A call that came to nothing and still changed a word was at a lock of some other make.
  const mayLock = open.locks || (count === Number(call.isInverted ?? 0) && !open.onlyLoads);
  return {
    op,
    call,
    thread,
    size,
    count,
    tags,
    start,
    end,
    isRepeated,
    timeoutMs,
    elapsed,
    mayLock,
    wasHeldUp,
    strandedAt,
  };
}

/**
 * The calls of a run that has ended: first those that returned, and then those that never will.
 * @param stalls The states in which nothing but a long time-out could happen.
 */
export function historyOf(last: RunState, stalls: WeakSet<RunState>, { contract, frames }: RingSetting): History {
  const events: HistoryEvent[] = [];
  const open: (OpenCall | undefined)[] = [];
  for (const state of pathTo(last)) {
    const { step, time, parent } = state;
    const { thread, ending, atomics } = step;
    const current = (open[thread] ??= {
      scripted: step.call as ScriptedCall,
      thread,
      start: callStart(state, last),
      locks: false,
      onlyLoads: true,
      wasHeldUp: false,
      strandedAt: undefined,
    });
    for (const name of atomics) {
      current.locks ||= LOCKING.includes(name);
      current.onlyLoads &&= name === "load";
    }
    if (step.answer === LATE && (step.previous as ThreadStep).pause?.kind === "clock") current.wasHeldUp = true;
    else if (step.answer === LATE && stalls.has(parent)) current.strandedAt ??= time;
    if (ending?.kind !== "returned") continue;
    events.push(eventOf(current, ending.value as CallOutcome, time, ending.elapsed));
    open[thread] = undefined;
  }
  for (const call of open) {
    if (!call) continue;
    const { thread, scripted } = call;
    const puts = events.filter((event) => event.thread === thread && event.call.effect === "put");
    const accepted = puts.reduce((sum, { count }) => sum + count, 0);
    const tags = scripted.call.effect === "put" ? frames.offered(thread, accepted, scripted) : [];
    events.push(eventOf({ ...call, strandedAt: last.time + 1 }, { count: 0, tags }, Infinity, Infinity));
  }
  return new History(contract, events);
}
