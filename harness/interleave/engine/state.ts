import { HappensBefore } from "./happens-before.js";
import type { ThreadCall, ThreadStep } from "./step.js";
import { afterSignal, type Waiter } from "./waiters.js";

/** The calls of each thread. The threads of a phase run together, and the next phase begins when all are done. */
export type Phase = readonly (readonly ThreadCall[])[];

/** What the threads are to do. */
export interface ThreadScript {
  readonly phases: readonly Phase[];
  /** How many of the phases set the threads up. What those do happens before all the rest. */
  readonly prologue: number;
}

/** A run so far. It never changes, so a search can go on from it in several ways. */
export interface RunState {
  readonly script: ThreadScript;
  readonly parent: RunState | undefined;
  /** The step that led here from `parent`. */
  readonly step: ThreadStep | undefined;
  /** How many steps have been taken. */
  readonly time: number;
  readonly phase: number;
  /** For each thread, how many calls of the phase it has finished. */
  readonly finished: readonly number[];
  /** The latest step of each thread. */
  readonly latest: readonly (ThreadStep | undefined)[];
  readonly waiters: readonly Waiter[];
  readonly order: HappensBefore;
  /** The step whose operation was spurious. A run has no more than one. */
  readonly spurious: ThreadStep | undefined;
}

export function initialState(script: ThreadScript): RunState {
  const [threads] = script.phases;
  return {
    script,
    parent: undefined,
    step: undefined,
    time: 0,
    phase: 0,
    finished: threads.map(() => 0),
    latest: threads.map(() => undefined),
    waiters: [],
    order: HappensBefore.start(threads.length),
    spurious: undefined,
  };
}

export function stateAfter(parent: RunState, step: ThreadStep): RunState {
  const { script } = parent;
  const { thread } = step;
  let { phase, finished, waiters } = parent;
  const order = phase < script.prologue ? parent.order : parent.order.after(step);
  const latest = parent.latest.slice();
  latest[thread] = step;
  for (const signal of step.signals) waiters = afterSignal(waiters, thread, signal);
  if (step.ending?.kind === "returned") {
    finished = finished.map((count, other) => (other === thread ? count + 1 : count));
    if (script.phases[phase].every((calls, other) => finished[other] === calls.length)) {
      phase++;
      finished = finished.map(() => 0);
    }
  }
  const spurious = step.isSpurious ? step : parent.spurious;
  return { script, parent, step, time: parent.time + 1, phase, finished, latest, waiters, order, spurious };
}

export function isComplete({ script, phase }: RunState): boolean {
  return phase === script.phases.length;
}

/** The call that a thread is in, or makes next in this phase. */
export function currentCall({ script, phase, finished }: RunState, thread: number): ThreadCall | undefined {
  return script.phases[phase]?.[thread][finished[thread]];
}

/** The states that led to this one, oldest first, each with its step. */
export function pathTo(state: RunState): (RunState & { step: ThreadStep; parent: RunState })[] {
  const path: RunState[] = [];
  for (let current = state; current.parent; current = current.parent) path.push(current);
  return path.reverse() as (RunState & { step: ThreadStep; parent: RunState })[];
}

/** The thread that took the last step, unless that step put it to sleep or ended a phase. */
export function runningThread({ step, parent, phase }: RunState): number | undefined {
  return parent?.phase === phase && step?.pause?.kind !== "sleep" ? step?.thread : undefined;
}
