/** A small seeded generator that runs anywhere, a worklet included, and allocates nothing. */
export class Random {
  #state: number;

  /** Different `streams` give unrelated sequences from one seed. */
  constructor(seed: number, ...streams: number[]) {
    this.#state = streams.reduce((state, stream) => scramble(state + scramble(stream + 1)), scramble(seed));
  }

  /** A whole number from 0 to `limit` − 1. */
  below(limit: number): number {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    return Math.floor(((scramble(this.#state) >>> 0) / 2 ** 32) * limit);
  }

  /** A whole number from `least` to `most`, both included. */
  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }
}

/** A one-to-one mix of 32 bits. */
export function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}
