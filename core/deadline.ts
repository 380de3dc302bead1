import type { StageOptions } from "../spec/stage.js";
import { processorMs } from "./processor-time.js";

/** `performance.now`, whether or not that has been replaced. */
export const realNow: () => number = performance.now.bind(performance);

/**
 * When a stage stops although its work is not done. With `--seconds`, that is by the wall clock. Otherwise the stage's
 * budget is its work, and this is a last resort against a very slow ring, counted in processor time.
 */
export class Deadline {
  readonly #clock: () => number;
  readonly #end: number;

  constructor({ seconds, isTimed }: Pick<StageOptions, "seconds" | "isTimed">) {
    this.#clock = isTimed ? realNow : processorMs;
    this.#end = this.#clock() + seconds * 1000;
  }

  get msLeft(): number {
    return this.#end - this.#clock();
  }

  /** Costs about a microsecond. */
  get hasPassed(): boolean {
    return this.msLeft <= 0;
  }
}
