/*
 * Any capacity, in n + 1 slots. The indices wrap by comparison. Equal indices mean empty, so the producer always stops
 * one slot short of the consumer.
 *
 *   slot    0 1 2 3      capacity 3, read = 2, write = 1: full
 *           c · a b
 */
import {
  CONSUMER_LINE,
  type Cursor,
  defineRing,
  distance,
  Header,
  PRODUCER_LINE,
  type Scheme,
  wrap,
} from "./shared.js";

export type * from "./types.js";

const WRITE_INDEX = PRODUCER_LINE;
const READ_INDEX = CONSUMER_LINE;

class WriteCursor implements Cursor {
  readonly #header: Header;
  readonly #capacity: number;
  slot = 0;
  /** The room at the last look, less what was written since. It can only have grown. */
  #room = 0;

  constructor(header: Header, capacity: number) {
    this.#header = header;
    this.#capacity = capacity;
    this.slot = header.words[WRITE_INDEX];
  }

  available(wanted: number): number {
    if (this.#room < wanted) {
      // Acquires the slots that the consumer has finished reading.
      this.#room = this.#capacity - distance(this.#header.load(READ_INDEX), this.slot, this.#capacity + 1);
    }
    return this.#room;
  }

  advance(count: number): void {
    this.#room -= count;
    this.slot = wrap(this.slot + count, this.#capacity + 1);
    // Publishes the elements: a consumer that sees this index also sees what was copied before.
    this.#header.store(WRITE_INDEX, this.slot);
  }
}

class ReadCursor implements Cursor {
  readonly #header: Header;
  readonly #capacity: number;
  slot = 0;
  /** What was queued at the last look, less what was read since. It can only have grown. */
  #queued = 0;

  constructor(header: Header, capacity: number) {
    this.#header = header;
    this.#capacity = capacity;
    this.slot = header.words[READ_INDEX];
  }

  available(wanted: number): number {
    if (this.#queued < wanted) {
      // Acquires the elements that the producer has published.
      this.#queued = distance(this.slot, this.#header.load(WRITE_INDEX), this.#capacity + 1);
    }
    return this.#queued;
  }

  advance(count: number): void {
    this.#queued -= count;
    this.slot = wrap(this.slot + count, this.#capacity + 1);
    // Releases the slots: a producer that sees this index can no longer spoil what was copied out before.
    this.#header.store(READ_INDEX, this.slot);
  }
}

/** The index scheme, for rings that lay their storage out differently. */
export const scheme: Scheme = {
  name: "spare-slot",
  holds: (requested) => requested,
  spareSlots: 1,
  Producer: WriteCursor,
  Consumer: ReadCursor,
};

export const { createRing, bytesNeeded, attachProducer, attachConsumer, copyRing, resizeRing } = defineRing(scheme);
