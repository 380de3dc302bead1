import type { Choices, Scheduler, StepInterest } from "../engine/scheduler.js";
import { pathTo, type RunState } from "../engine/state.js";
import { LATE, type ThreadStep } from "../engine/step.js";
import type { Task } from "../engine/task.js";
import type { Strategy } from "./strategy.js";

/** `a` for a step of the first thread, `A` if it is late or times out, and `a1` for the second of several such moves. */
function letterOf(step: ThreadStep, moves: readonly ThreadStep[]): string {
  const isLate = step.answer === LATE;
  const alike = moves.filter(({ thread, answer }) => thread === step.thread && (answer === LATE) === isLate);
  return `${String.fromCharCode((isLate ? 65 : 97) + step.thread)}${alike.indexOf(step) || ""}`;
}

/** The steps of one phase of a run, as a token carries them. */
export function* scheduleOf(scheduler: Scheduler, state: RunState, phase: number): Task<string> {
  let schedule = "";
  for (const { step, parent } of pathTo(state)) {
    if (parent.phase === phase)
      schedule += letterOf(
        step,
        (yield* scheduler.options(parent, { preferred: [step.thread], withRetries: true })).moves,
      );
  }
  return schedule;
}

/** One recorded schedule. Where the ring cannot take the next step of it, the run ends. */
export class Replay implements Strategy {
  /** How many of the recorded steps have been taken. */
  taken = 0;
  readonly #letters: readonly string[];
  #hasBegun = false;
  #hasStrayed = false;

  /** @param phase The one that the schedule is of. In the others a single thread runs. */
  constructor(
    schedule: string,
    private readonly phase: number,
  ) {
    this.#letters = schedule.match(/[a-z]\d*/gi) ?? [];
  }

  /** Whether the run has taken all of the recorded steps, and needed no more. */
  get fits(): boolean {
    return !this.#hasStrayed && this.taken === this.#letters.length;
  }

  nextSchedule(start: RunState): RunState | undefined {
    const isFirst = !this.#hasBegun;
    this.#hasBegun = true;
    return isFirst ? start : undefined;
  }

  interest(): StepInterest {
    return { withRetries: true };
  }

  nextStep({ phase }: RunState, { moves }: Choices): ThreadStep | undefined {
    if (phase !== this.phase) return moves[0];
    const step = moves.find((move) => letterOf(move, moves) === this.#letters[this.taken]);
    if (step) this.taken++;
    else this.#hasStrayed = true;
    return step;
  }
}
