import type { BaseHandle } from "./handle.js";

/** Words that different threads write stand this far apart: 128 bytes, since processors fetch cache lines in pairs. */
export const LINE_WORDS = 32;

/** The first word of each line of the usual header. */
export const PRODUCER_LINE = 0;
export const CONSUMER_LINE = LINE_WORDS;
export const COMMON_LINE = 2 * LINE_WORDS;
export const SIGNALS_LINE = 3 * LINE_WORDS;
export const HEADER_BYTES = 4 * LINE_WORDS * 4;

/** The position of the latest flush plus one, until the consumer takes it; then 0. */
export const MARK = SIGNALS_LINE;
/** Only its own side uses each of these, for `flush`. They are in the header for a side that attaches later. */
export const WRITE_POSITION = PRODUCER_LINE + LINE_WORDS - 1;
export const READ_POSITION = CONSUMER_LINE + LINE_WORDS - 1;
/** What a side waits for, and whether it has closed. Each is two words, the producer's and the consumer's. */
export const WANTED = SIGNALS_LINE + 1;
export const CLOSED = SIGNALS_LINE + 3;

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
    return this.shared ? Atomics.add(this.words, word, amount) : this.exchange(word, this.words[word] + amount);
  }

  /** Returns the value from before. */
  exchange(word: number, value: number): number {
    if (this.shared) return Atomics.exchange(this.words, word, value);
    const before = this.words[word];
    this.words[word] = value;
    return before;
  }
}
