import { OwnTime } from "../../core/own-time.js";
import { realNow } from "../../core/processor-time.js";

export const LOOK_EVERY_MS = 5;

/** The times of a stress run, in milliseconds. */
export class StressClock {
  readonly #own = new OwnTime();

  constructor(private readonly isTimed: boolean | undefined) {}

  /** Stands while the threads wait for a core. */
  ownNow(): number {
    return this.#own.tick(LOOK_EVERY_MS);
  }

  /** What the budget is counted in: wall time only with `--seconds`. */
  now(): number {
    return this.isTimed ? realNow() : this.ownNow();
  }
}
