import type { BaseHandle } from "./handle.js";

/** Words that different threads write stand this far apart: 128 bytes, since processors fetch cache lines in pairs. */
export const LINE_WORDS = 32;

/** The first word of each line of the usual header. The last word of a side's line belongs to `flush`. */
export const PRODUCER_LINE = 0;
export const CONSUMER_LINE = LINE_WORDS;
export const COMMON_LINE = 2 * LINE_WORDS;
export const SIGNALS_LINE = 3 * LINE_WORDS;
export const HEADER_BYTES = 4 * LINE_WORDS * 4;

/** The 32-bit words at the start of a ring's memory. Its calls are atomic, unless the ring is not shared. */
export class Header {
  /** For plain access to a word that only this side writes, and for the rarer atomic calls. */
  declare readonly words: Int32Array;
  declare readonly shared: boolean;

  constructor({ buffer, shared }: Pick<BaseHandle, "buffer" | "shared">, bytes = HEADER_BYTES) {
    this.words = new Int32Array(buffer, 0, bytes / 4);
    this.shared = shared;
  }

  load(word: number): number {
    return this.shared ? Atomics.load(this.words, word) : this.words[word];
  }

  store(word: number, value: number): void {
    if (this.shared) Atomics.store(this.words, word, value);
    else this.words[word] = value;
  }

  /** Returns the value from before. */
  add(word: number, amount: number): number {
    return this.shared ? Atomics.add(this.words, word, amount) : this.#replace(word, this.words[word] + amount);
  }

  /** Returns the value from before. */
  exchange(word: number, value: number): number {
    return this.shared ? Atomics.exchange(this.words, word, value) : this.#replace(word, value);
  }

  #replace(word: number, value: number): number {
    const before = this.words[word];
    this.words[word] = value;
    return before;
  }
}
