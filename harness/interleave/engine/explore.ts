import type { Options, Scheduler } from "./scheduler.js";
import { currentCall, type State, stateAfter } from "./state.js";
import { commute, type Step } from "./step.js";
import type { Task } from "./task.js";

/** Looks at each state that a search reaches. A result ends the search; `"skip"` ends only this schedule. */
export type Inspect<T> = (state: State, options: Options) => T | "skip" | undefined;

export interface Search {
  /**
   * Without this, one schedule is tried of each group that differ only in the order of steps that commute.
   * With it, every schedule is tried that interrupts a thread which could go on at most this often.
   */
  readonly interruptions?: number;
}

/** How many states are visited between two offers to be interrupted. */
const STATES_A_BREATH = 256;

/** Whether taking `step` takes the processor from a thread that is in mid-call and could go on. */
export function interrupts(state: State, { moves }: Options, step: Step): boolean {
  const { step: last } = state;
  if (!last || last.thread === step.thread || last.pause?.kind === "sleep") return false;
  return currentCall(state, last.thread) !== undefined && !last.ending && moves[0].thread === last.thread;
}

/**
 * Walks the schedules from a state, depth first, leaving the running thread alone for as long as it can.
 *
 * The partial-order reduction is by sleep sets. Once all that follows a step has been tried, that step is put to sleep
 * in its siblings' subtrees until one that does not commute with it is taken: taking it any sooner would lead to a
 * state that has been seen. So every state is still reached, but by one path only.
 */
export function* explore<T>(
  scheduler: Scheduler,
  start: State,
  inspect: Inspect<T>,
  search: Search = {},
): Task<T | undefined> {
  const reduces = search.interruptions === undefined;
  const pending = [{ state: start, asleep: [] as readonly Step[], allowance: search.interruptions ?? Infinity }];
  for (let visited = 1; pending.length > 0; visited++) {
    const { state, asleep, allowance } = pending.pop() as (typeof pending)[number];
    const options = yield* scheduler.options(state);
    const found = inspect(state, options);
    if (found === "skip") continue;
    if (found !== undefined) return found;
    const awake = asleep.length > 0 ? options.moves.filter((step) => !asleep.includes(step)) : options.moves;
    for (let index = awake.length; index-- > 0; ) {
      const step = awake[index];
      const left = allowance - Number(!reduces && interrupts(state, options, step));
      if (left < 0) continue;
      const tried = reduces && index > 0 ? [...asleep, ...awake.slice(0, index)] : asleep;
      const stillAsleep = tried.length > 0 ? tried.filter((other) => commute(other, step)) : tried;
      pending.push({ state: stateAfter(state, step), asleep: stillAsleep, allowance: left });
    }
    if (visited % STATES_A_BREATH === 0) yield;
  }
  return undefined;
}
