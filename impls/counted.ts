/*
 * Two masked indices and one shared count. Each index is private to its side: only the count tells full from empty, so
 * every slot is used. The mask needs a power of two, so the capacity is rounded up.
 *
 *   slot    0 1 2 3      read = 2, write = 2, count = 4: full
 *           c d a b
 */
import {
  COMMON_LINE,
  CONSUMER_LINE,
  type Cursor,
  defineRing,
  Header,
  nextPowerOfTwo,
  PRODUCER_LINE,
} from "./shared.js";

export type * from "./types.js";

/** The indices are in the header only for a side that attaches later. */
const WRITE_INDEX = PRODUCER_LINE;
const READ_INDEX = CONSUMER_LINE;
const COUNT = COMMON_LINE;

class WriteCursor implements Cursor {
  readonly #header: Header;
  readonly #capacity: number;
  slot = 0;
  /** The room at the last look at the count. It can only have grown. */
  #room = 0;

  constructor(header: Header, capacity: number) {
    this.#header = header;
    this.#capacity = capacity;
    this.slot = header.words[WRITE_INDEX];
  }

  available(wanted: number): number {
    // Acquires the slots that the consumer has finished reading.
    if (this.#room < wanted) this.#room = this.#capacity - this.#header.load(COUNT);
    return this.#room;
  }

  advance(count: number): void {
    this.slot = (this.slot + count) & (this.#capacity - 1);
    this.#header.words[WRITE_INDEX] = this.slot;
    // Publishes the elements. Both sides change the count, so a load and then a store would lose the other's change.
    this.#room = this.#capacity - count - this.#header.add(COUNT, count);
  }
}

class ReadCursor implements Cursor {
  readonly #header: Header;
  readonly #capacity: number;
  slot = 0;
  /** What was queued at the last look at the count. It can only have grown. */
  #queued = 0;

  constructor(header: Header, capacity: number) {
    this.#header = header;
    this.#capacity = capacity;
    this.slot = header.words[READ_INDEX];
  }

  available(wanted: number): number {
    // Acquires the elements that the producer has published.
    if (this.#queued < wanted) this.#queued = this.#header.load(COUNT);
    return this.#queued;
  }

  advance(count: number): void {
    this.slot = (this.slot + count) & (this.#capacity - 1);
    this.#header.words[READ_INDEX] = this.slot;
    // Releases the slots, and in the same step acquires what has been published since the last look.
    this.#queued = this.#header.add(COUNT, -count) - count;
  }
}

export const { createRing, bytesNeeded, attachProducer, attachConsumer, copyRing, resizeRing } = defineRing({
  name: "counted",
  holds: nextPowerOfTwo,
  spareSlots: 0,
  Producer: WriteCursor,
  Consumer: ReadCursor,
});
