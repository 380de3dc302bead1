import { Exhaustive } from "../strategies/exhaustive.js";
import type { Strategy } from "../strategies/strategy.js";
import type { Choices, Scheduler } from "./scheduler.js";
import { type RunState, stateAfter } from "./state.js";
import type { Task } from "./task.js";

/** Looks at each state that a search reaches. A result ends the search; `"skip"` ends only this schedule. */
export type Inspect<T> = (state: RunState, choices: Choices) => T | "skip" | undefined;

/** How many states are visited between two breaks. */
const STATES_A_BREAK = 256;

/** Runs the schedules that a strategy chooses. Called again with the same strategy, it goes on with the next. */
export function* explore<T>(
  scheduler: Scheduler,
  start: RunState,
  inspect: Inspect<T>,
  strategy: Strategy = new Exhaustive(),
): Task<T | undefined> {
  let state = strategy.nextSchedule(start);
  for (let visited = 0; state; visited++) {
    if (visited % STATES_A_BREAK === 0) yield;
    const interest = strategy.interest?.(state);
    const choices = scheduler.knownOptions(state, interest) ?? (yield* scheduler.options(state, interest));
    const found = inspect(state, choices);
    if (found !== undefined && found !== "skip") return found;
    const step = found === undefined && choices.moves.length > 0 ? strategy.nextStep(state, choices) : undefined;
    state = step ? stateAfter(state, step) : strategy.nextSchedule(start);
  }
  return undefined;
}
