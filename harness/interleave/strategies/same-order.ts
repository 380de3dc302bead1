import type { Op } from "../../../spec/op.js";
import type { Choices, StepInterest } from "../engine/scheduler.js";
import { pathTo, type RunState } from "../engine/state.js";
import { LATE, type ThreadStep } from "../engine/step.js";
import { type RacingScenario, racingPhase } from "../scenarios/script.js";
import type { Strategy } from "./strategy.js";

/** The op that a thread is in, or makes next, while the threads race. */
function opAt(scenario: RacingScenario, { phase, finished }: RunState, thread: number): Op | undefined {
  return phase === racingPhase(scenario) ? scenario.threads[thread][finished[thread]] : undefined;
}

/**
 * One schedule, in which the calls that are left of a larger scenario take their steps in the order in which they did
 * there. That keeps a fault which sampling found, and would seldom find again.
 */
export class SameOrder implements Strategy {
  /** For each op, the times of the steps that it has yet to take. */
  readonly #times = new Map<Op | undefined, number[]>();
  #hasBegun = false;

  constructor(
    private readonly scenario: RacingScenario,
    larger: RacingScenario,
    run: RunState,
  ) {
    for (const { parent, step, time } of pathTo(run)) {
      const op = opAt(larger, parent, step.thread);
      if (op) this.#times.set(op, [...(this.#times.get(op) ?? []), time]);
    }
  }

  nextSchedule(start: RunState): RunState | undefined {
    const isFirst = !this.#hasBegun;
    this.#hasBegun = true;
    return isFirst ? start : undefined;
  }

  /** A call that has run out of recorded steps, or is new, goes on at once. */
  interest(state: RunState): StepInterest {
    const timeOf = (thread: number): number => this.#times.get(opAt(this.scenario, state, thread))?.[0] ?? 0;
    return { preferred: [...state.latest.keys()].sort((one, other) => timeOf(one) - timeOf(other)), holdsUp: false };
  }

  nextStep(state: RunState, { moves }: Choices): ThreadStep {
    const step = moves.find(({ answer }) => answer !== LATE) ?? moves[0];
    this.#times.get(opAt(this.scenario, state, step.thread))?.shift();
    return step;
  }
}
