import { Random } from "../../spec/random.js";

const NEVER_NOTIFIED = new Int32Array(new SharedArrayBuffer(4));
/** Keeps a call with many atomic steps, or a spin loop, from being slowed into what looks like a hang. */
const MOST_DELAYS_A_CALL = 6;

/** Gives up the core. The system rounds a short sleep up, on Linux to some 60 µs. */
export function sleep(milliseconds: number): void {
  Atomics.wait(NEVER_NOTIFIED, 0, 0, milliseconds);
}

function spin(rounds: number): void {
  for (let round = 0; round < rounds; round++) Atomics.load(NEVER_NOTIFIED, 0);
}

/**
 * Random delays before and after atomic calls. A short spin widens a race between two cores. A sleep lets the peer run
 * in the middle of a call even where there is only one core to be had.
 */
export class Jitter {
  #random = new Random(0);
  #odds = 0;
  #delaysLeft = 0;

  /** Stands in for the global `Atomics` in a ring's code. */
  readonly atomics: Atomics = Object.fromEntries(
    Object.getOwnPropertyNames(Atomics).map((name) => [name, this.#wrap(Reflect.get(Atomics, name))]),
  ) as unknown as Atomics;

  /** From now on, delays one in `odds`; none if that is 0. */
  start(random: Random, odds: number): void {
    this.#random = random;
    this.#odds = odds;
    this.#delaysLeft = 0;
  }

  beginCall(): void {
    if (this.#odds > 0) this.#delaysLeft = MOST_DELAYS_A_CALL;
  }

  #wrap(native: (...values: unknown[]) => unknown): (...values: unknown[]) => unknown {
    return (...values) => {
      this.#maybeDelay();
      const result = native(...values);
      this.#maybeDelay();
      return result;
    };
  }

  #maybeDelay(): void {
    if (this.#delaysLeft === 0 || this.#random.below(this.#odds) !== 0) return;
    this.#delaysLeft--;
    if (this.#random.below(4) === 0) sleep(0.001);
    else spin(this.#random.below(200));
  }
}
