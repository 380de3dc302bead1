import type { StageOptions } from "../spec/stage.js";
import { ownMs } from "./interrupter.js";
import { realNow } from "./processor-time.js";

type Limit = Pick<StageOptions, "seconds" | "isTimed">;

/**
 * When a stage stops although its work is not done. With `--seconds`, that is by the wall clock. Otherwise the stage's
 * budget is its work, and this is a last resort against a very slow ring, counted in `OwnTime`.
 */
export class Deadline {
  readonly #clock: () => number;
  readonly #end: number;

  constructor(private readonly limit: Limit) {
    this.#clock = limit.isTimed ? realNow : ownMs;
    this.#end = this.#clock() + limit.seconds * 1000;
  }

  get msLeft(): number {
    return this.#end - this.#clock();
  }

  get hasPassed(): boolean {
    return this.msLeft <= 0;
  }

  /** Completes "The … ran out". */
  toString(): string {
    const { seconds, isTimed } = this.limit;
    return isTimed ? `${seconds} s` : `last resort of ${seconds} s`;
  }
}

/** For the little work that explains a failure which has been found. */
export const NO_DEADLINE = new Deadline({ seconds: Infinity, isTimed: true });
