/*
 * Any capacity, and every slot is used. The indices run over two laps, 0 … 2n − 1, so a full ring (a lap apart) differs
 * from an empty one (equal). A slot is its index, less n on the second lap.
 *
 *   index   0 1 2 3 4 5      read = 2, write = 5: full
 *   slot    0 1 2 0 1 2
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
  #index = 0;
  /** The room at the last look, less what was written since. It can only have grown. */
  #room = 0;

  constructor(header: Header, capacity: number) {
    this.#header = header;
    this.#capacity = capacity;
    this.#index = header.words[WRITE_INDEX];
  }

  get slot(): number {
    return wrap(this.#index, this.#capacity);
  }

  available(wanted: number): number {
    if (this.#room < wanted) {
      // Acquires the slots that the consumer has finished reading.
      this.#room = this.#capacity - distance(this.#header.load(READ_INDEX), this.#index, 2 * this.#capacity);
    }
    return this.#room;
  }

  advance(count: number): void {
    this.#room -= count;
    this.#index = wrap(this.#index + count, 2 * this.#capacity);
    // Publishes the elements: a consumer that sees this index also sees what was copied before.
    this.#header.store(WRITE_INDEX, this.#index);
  }
}

class ReadCursor implements Cursor {
  readonly #header: Header;
  readonly #capacity: number;
  #index = 0;
  /** What was queued at the last look, less what was read since. It can only have grown. */
  #queued = 0;

  constructor(header: Header, capacity: number) {
    this.#header = header;
    this.#capacity = capacity;
    this.#index = header.words[READ_INDEX];
  }

  get slot(): number {
    return wrap(this.#index, this.#capacity);
  }

  available(wanted: number): number {
    if (this.#queued < wanted) {
      // Acquires the elements that the producer has published.
      this.#queued = distance(this.#index, this.#header.load(WRITE_INDEX), 2 * this.#capacity);
    }
    return this.#queued;
  }

  advance(count: number): void {
    this.#queued -= count;
    this.#index = wrap(this.#index + count, 2 * this.#capacity);
    // Releases the slots: a producer that sees this index can no longer spoil what was copied out before.
    this.#header.store(READ_INDEX, this.#index);
  }
}

/** The index scheme, for rings that lay their storage out differently. */
export const scheme: Scheme = {
  name: "slices",
  holds: (requested) => requested,
  spareSlots: 0,
  Producer: WriteCursor,
  Consumer: ReadCursor,
};

export const { createRing, bytesNeeded, attachProducer, attachConsumer, copyRing, resizeRing } = defineRing(scheme);
