import { callStart } from "../engine/older-values.js";
import { pathTo, type RunState } from "../engine/state.js";
import { LATE, type ThreadStep } from "../engine/step.js";
import type { Outcome, RingCall } from "../ring/calls.js";

/** A call that has returned. Times count the steps of the run. */
export interface Event extends RingCall, Outcome {
  readonly thread: number;
  readonly start: number;
  readonly end: number;
  /** On its thread's virtual clock, in milliseconds. */
  readonly elapsed: number;
  /** The `Atomics` calls that it made. */
  readonly atomics: readonly string[];
  /** The explorer held it up for a long time. */
  readonly wasHeldUp: boolean;
  /** When it slept on until its time-out, although no other thread had anything left to do. */
  readonly strandedAt: number | undefined;
}

/** Whether one call had returned before the other began. */
export function precedes(one: Event, other: Event): boolean {
  return one.end < other.start;
}

export function overlaps(one: Event, other: Event): boolean {
  return one !== other && !precedes(one, other) && !precedes(other, one);
}

/**
 * The calls of a run that have returned, in the order in which they did.
 * @param stalls The states in which nothing but a long time-out could happen.
 */
export function historyOf(last: RunState, stalls: Pick<WeakSet<RunState>, "has">): Event[] {
  const events: Event[] = [];
  const open: { start: number; atomics: string[]; wasHeldUp: boolean; strandedAt: number | undefined }[] = [];
  for (const state of pathTo(last)) {
    const { step, time, parent } = state;
    const { thread, ending } = step;
    if (step.opens)
      open[thread] = { start: callStart(state, last), atomics: [], wasHeldUp: false, strandedAt: undefined };
    const current = open[thread];
    for (const name of step.atomics) if (!current.atomics.includes(name)) current.atomics.push(name);
    if (step.answer === LATE && (step.previous as ThreadStep).pause?.kind === "clock") current.wasHeldUp = true;
    else if (step.answer === LATE && stalls.has(parent)) current.strandedAt ??= time;
    if (ending?.kind !== "returned") continue;
    const { key, name, kind, size, runsAlone } = step.call as RingCall;
    const { count, tags, given } = ending.value as Outcome;
    const { start, atomics, wasHeldUp, strandedAt } = current;
    const { elapsed } = ending;
    events.push({
      key,
      name,
      kind,
      size,
      runsAlone,
      count,
      tags,
      given,
      thread,
      start,
      end: time,
      elapsed,
      atomics,
      wasHeldUp,
      strandedAt,
    });
  }
  return events;
}
