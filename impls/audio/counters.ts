import { COMMON_LINE, type Header } from "../shared/header.js";

export const UNDERRUNS = 0;
export const OVERRUNS = 1;
export const DROPPED_FRAMES = 2;
/** Grows before and after each flush, so it is odd during one. A playback node tells a seek from an underrun by it. */
export const FLUSH_STEPS = 3;

type Counter = typeof UNDERRUNS | typeof OVERRUNS | typeof DROPPED_FRAMES | typeof FLUSH_STEPS;

/** Counts that any thread may read, kept in the line of the header that the index scheme leaves free. */
export class Counters {
  constructor(private readonly header: Header) {}

  add(counter: Counter, amount: number): void {
    this.header.add(COMMON_LINE + counter, amount);
  }

  /** Modulo 2^32. */
  get(counter: Counter): number {
    return this.header.load(COMMON_LINE + counter) >>> 0;
  }
}
