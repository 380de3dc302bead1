/*
 * Two 32-bit counters that only grow, and are masked at use. Their difference is what is queued, even after one of them
 * has overflowed. The slots follow on across 2^32 only if the capacity divides it, so it is rounded up to a power of two.
 *
 *   counter   2^32 − 2   2^32 − 1   0   1      read = 2^32 − 2, write = 1: 3 queued
 *   slot         2          3       0   1
 */
import {
  checkOptions,
  checkWhole,
  CONSUMER_LINE,
  type Cursor,
  defineRing,
  Header,
  nextPowerOfTwo,
  PRODUCER_LINE,
  type Ring,
} from "./shared.js";

export type * from "./types.js";

/** Each side reads its own counter without Atomics, since nobody else writes it. */
const WRITTEN = PRODUCER_LINE;
const READ = CONSUMER_LINE;

class WriteCursor implements Cursor {
  readonly #header: Header;
  readonly #capacity: number;
  /** The room at the last look, less what was written since. It can only have grown. */
  #room = 0;

  constructor(header: Header, capacity: number) {
    this.#header = header;
    this.#capacity = capacity;
  }

  get slot(): number {
    return this.#header.words[WRITTEN] & (this.#capacity - 1);
  }

  available(wanted: number): number {
    const header = this.#header;
    // Acquires the slots that the consumer has finished reading.
    if (this.#room < wanted) this.#room = this.#capacity - ((header.words[WRITTEN] - header.load(READ)) | 0);
    return this.#room;
  }

  advance(count: number): void {
    this.#room -= count;
    // Publishes the elements: a consumer that sees this counter also sees what was copied before.
    this.#header.store(WRITTEN, (this.#header.words[WRITTEN] + count) | 0);
  }
}

class ReadCursor implements Cursor {
  readonly #header: Header;
  readonly #capacity: number;
  /** What was queued at the last look, less what was read since. It can only have grown. */
  #queued = 0;

  constructor(header: Header, capacity: number) {
    this.#header = header;
    this.#capacity = capacity;
  }

  get slot(): number {
    return this.#header.words[READ] & (this.#capacity - 1);
  }

  available(wanted: number): number {
    const header = this.#header;
    // Acquires the elements that the producer has published.
    if (this.#queued < wanted) this.#queued = (header.load(WRITTEN) - header.words[READ]) | 0;
    return this.#queued;
  }

  advance(count: number): void {
    this.#queued -= count;
    // Releases the slots: a producer that sees this counter can no longer spoil what was copied out before.
    this.#header.store(READ, (this.#header.words[READ] + count) | 0);
  }
}

/** What `createRing` takes beyond the usual options. */
export interface StartOption {
  /** Where both counters start, modulo 2^32: to try code across an overflow without waiting hours for one. */
  readonly start?: number;
}

const ring = defineRing({
  name: "free-running",
  holds: nextPowerOfTwo,
  spareSlots: 0,
  Producer: WriteCursor,
  Consumer: ReadCursor,
});

export const { bytesNeeded, attachProducer, attachConsumer, copyRing, resizeRing } = ring;

/** Makes an empty ring. */
export const createRing: Ring<StartOption>["createRing"] = (options) => {
  checkOptions("createRing", options);
  const { start = 0 } = options;
  checkWhole("createRing", "start", start, -(2 ** 31), Number.MAX_SAFE_INTEGER);
  const handle = ring.createRing(options);
  const { words } = new Header(handle);
  words[WRITTEN] = words[READ] = start;
  return handle;
};
