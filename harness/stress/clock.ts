import { OwnTime } from "../../core/own-time.js";
import { realNow } from "../../core/processor-time.js";

/** The clock is read every few milliseconds, but not while a round is set up or tidied away. */
const LONGEST_GAP_MS = 25;

/** The times of a stress run, in milliseconds. */
export class StressClock {
  readonly #own = new OwnTime();

  constructor(private readonly isTimed: boolean | undefined) {}

  /** Stands while the threads wait for a core. */
  ownNow(): number {
    return this.#own.tick(LONGEST_GAP_MS);
  }

  /** What the budget is counted in: wall time only with `--seconds`. */
  now(): number {
    return this.isTimed ? realNow() : this.ownNow();
  }
}
