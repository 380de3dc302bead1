import type { Random } from "../../../spec/random.js";
import type { Choices, StepInterest } from "../engine/scheduler.js";
import type { RunState } from "../engine/state.js";
import { LATE, type ThreadStep } from "../engine/step.js";
import type { Strategy } from "./strategy.js";

export interface Sampling {
  readonly random: Random;
  /** Whether to run another schedule after this many. */
  goesOn(schedules: number): boolean;
  /** The phase in which the threads run together. */
  readonly phase: number;
  /** Whether a step ends a call that found nothing to do. */
  isFruitless(step: ThreadStep): boolean;
}

const MOST_CHANGE_POINTS = 6;
/** What a call is taken to need, until a schedule has been run. */
const STEPS_A_CALL = 4;

/**
 * PCT (Burckhardt et al., 2010). The threads get random priorities, and the highest that can go on does. At a few random
 * steps the running thread drops to the lowest. So does one whose call found nothing to do: otherwise a producer would
 * spend all of its calls on a full ring.
 */
export class RandomPriorities implements Strategy {
  /** The threads, the highest first. */
  #order: number[] = [];
  #changePoints: number[] = [];
  #steps = 0;
  #begun = 0;

  constructor(private readonly sampling: Sampling) {}

  nextSchedule(start: RunState): RunState | undefined {
    const { random, goesOn, phase } = this.sampling;
    if (!goesOn(this.#begun++)) return undefined;
    const threads = start.script.phases[phase];
    const length = this.#steps || STEPS_A_CALL * threads.flat().length;
    this.#order = [];
    for (const thread of threads.keys()) this.#order.splice(random.below(thread + 1), 0, thread);
    this.#changePoints = Array.from({ length: random.between(1, MOST_CHANGE_POINTS) }, () => random.below(length));
    this.#steps = 0;
    return start;
  }

  interest(): StepInterest {
    return { preferred: this.#order, holdsUp: false };
  }

  nextStep(state: RunState, { moves }: Choices): ThreadStep {
    const { random, phase, isFruitless } = this.sampling;
    if (state.phase !== phase) return moves[0];
    const onTime = moves.filter(({ answer }) => answer !== LATE);
    const step = random.pick(onTime.length > 0 ? onTime : moves);
    if (this.#changePoints.includes(this.#steps++) || isFruitless(step)) {
      this.#order = [...this.#order.filter((thread) => thread !== step.thread), step.thread];
    }
    return step;
  }
}
