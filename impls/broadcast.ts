/*
 * One producer, and several consumers that each get every element. Storage is two halves. A consumer tells the producer
 * only which half it is in, so it makes one atomic store a half and not one a read. The producer enters a half only when
 * every consumer has left it. Indices run over two laps, as in `slices`, so the halves are numbered 0 … 3.
 *
 *   half        0     │    1            capacity 8; the producer has come round to half 0 again, which is half 2.
 *   slot     0 1 2 3  │ 4 5 6 7         It may go on to slot 3, and then waits until A, too, has left half 1,
 *            i j · ·  │ e f g h         though nobody needs slot 4 any more.
 *            B   ↑ producer A
 */
import { FrameConsumer, FrameProducer } from "./frames.js";
import {
  type BaseHandle,
  checkCallback,
  checkElement,
  checkHandle,
  checkLimit,
  checkOptions,
  checkWhole,
  createHandle,
  type Cursor,
  distance,
  type ElementArrays,
  Header,
  LENT,
  LINE_WORDS,
  MAX_CAPACITY,
  type MemoryOptions,
  type NumericElement,
  PRODUCER_LINE,
  Storage,
  storageBytes,
  wrap,
} from "./shared.js";

const NAME = "broadcast";
const MAX_CONSUMERS = 256;
const MAX_FIELDS = 1024;

const WRITE_INDEX = PRODUCER_LINE;
/** Each consumer has a line: the half that it is in, and its index, which only a consumer that takes its place reads. */
const halfWord = (consumer: number): number => (1 + consumer) * LINE_WORDS;
const indexWord = (consumer: number): number => halfWord(consumer) + 1;
/** In place of a half: the consumer has left the ring. */
const GONE = -1;

class WriteCursor implements Cursor {
  slot = 0;
  #index = 0;
  /** The room at the last look, less what was written since. It can only have grown. */
  #room = 0;

  constructor(
    private readonly header: Header,
    private readonly capacity: number,
    private readonly consumers: number,
  ) {
    this.#moveTo(header.words[WRITE_INDEX]);
  }

  available(wanted: number): number {
    if (this.#room >= wanted) return this.#room;
    const halfSize = this.capacity >> 1;
    let inUse = this.#index % halfSize;
    for (let consumer = 0; consumer < this.consumers; consumer++) {
      // Acquires the halves that this consumer has left.
      const half = this.header.load(halfWord(consumer));
      if (half !== GONE) inUse = Math.max(inUse, distance(half * halfSize, this.#index, 2 * this.capacity));
    }
    this.#room = this.capacity - inUse;
    return this.#room;
  }

  advance(count: number): void {
    this.#room -= count;
    this.#moveTo(wrap(this.#index + count, 2 * this.capacity));
    // Publishes the elements, to every consumer at once.
    this.header.store(WRITE_INDEX, this.#index);
  }

  #moveTo(index: number): void {
    this.#index = index;
    this.slot = wrap(index, this.capacity);
  }
}

class ReadCursor implements Cursor {
  slot = 0;
  #index = 0;
  #half: number;
  /** What was queued at the last look, less what was read since. It can only have grown. */
  #queued = 0;

  constructor(
    private readonly header: Header,
    private readonly capacity: number,
    private readonly consumer: number,
  ) {
    this.#half = header.words[halfWord(consumer)];
    this.#moveTo(header.words[indexWord(consumer)]);
  }

  available(wanted: number): number {
    if (this.#queued < wanted && this.#half !== GONE) {
      // Acquires the elements that the producer has published.
      this.#queued = distance(this.#index, this.header.load(WRITE_INDEX), 2 * this.capacity);
    }
    return this.#queued;
  }

  advance(count: number): void {
    this.#queued -= count;
    this.#moveTo(wrap(this.#index + count, 2 * this.capacity));
    this.header.words[indexWord(this.consumer)] = this.#index;
    const half = Math.floor(this.#index / (this.capacity >> 1));
    if (half !== this.#half) this.#enter(half);
  }

  leave(): void {
    this.#queued = 0;
    this.#enter(GONE);
  }

  /** Releases the halves before this one: a producer that sees it can no longer spoil what was read there. */
  #enter(half: number): void {
    this.#half = half;
    this.header.store(halfWord(this.consumer), half);
  }

  #moveTo(index: number): void {
    this.#index = index;
    this.slot = wrap(index, this.capacity);
  }
}

/** Fills record number `index` of this call: its fields are `storage[offset]`, `storage[offset + 1]` and so on. */
export type RecordCopier<E extends NumericElement> = (storage: ElementArrays[E], offset: number, index: number) => void;

/** The writing side of a broadcast ring. */
class BroadcastProducer<E extends NumericElement = "float32"> extends FrameProducer<E> {
  /** Lets `copy` fill as many as fit of `count` records in place, and publishes them at once. Returns how many. */
  writeRecords(count: number, copy: RecordCopier<E>): number {
    checkCallback("writeRecords", copy);
    const { cursor, capacity, channels, storage } = this;
    const wanted = checkLimit("writeRecords", "count", count, capacity);
    const records = Math.min(wanted, cursor.available(wanted));
    this.cursor = LENT;
    try {
      for (let index = 0; index < records; index++)
        copy(storage.array, wrap(cursor.slot + index, capacity) * channels, index);
    } finally {
      this.cursor = cursor;
    }
    if (records > 0) cursor.advance(records);
    return records;
  }
}

/** One of the reading sides of a broadcast ring. What it takes, skips or clears, the others still get. */
class BroadcastConsumer<E extends NumericElement = "float32"> extends FrameConsumer<E> {
  /** Stops reading for good, so that the producer no longer waits for this consumer. It then finds the ring empty. */
  leave(): void {
    if (!(this.cursor instanceof ReadCursor)) throw new Error("leave: call it after readSlices has returned.");
    this.cursor.leave();
  }
}

export type { BroadcastConsumer, BroadcastProducer };

export interface BroadcastOptions<E extends NumericElement> extends MemoryOptions {
  /** How many records the ring holds, from 1 to 2^30. It is rounded up to an even number. */
  readonly capacity: number;
  /** How many consumers there are, from 1, the default, to 256. The producer waits for each, attached or not. */
  readonly consumers?: number;
  /** By default `float32`. */
  readonly element?: E;
  /** How many fields make a record, by default 1. Everything counts records. */
  readonly channels?: number;
}

export interface BroadcastHandle<E extends NumericElement = "float32"> extends BaseHandle {
  readonly element: E;
  readonly capacity: number;
  readonly channels: number;
  readonly consumers: number;
}

type Size = Omit<BroadcastHandle<NumericElement>, keyof BaseHandle>;

const headerBytes = ({ consumers }: Size): number => 4 * halfWord(consumers);
const bytesOf = (size: Size): number => headerBytes(size) + storageBytes(size.element, size.capacity * size.channels);

function storageOf<E extends NumericElement>(handle: BroadcastHandle<E>): Storage<E> {
  return new Storage(handle.element, handle, headerBytes(handle), handle.capacity * handle.channels);
}

function checkSize(call: string, options: BroadcastOptions<NumericElement>): Size {
  checkOptions(call, options);
  const { element = "float32", channels = 1, consumers = 1 } = options;
  checkElement(call, element);
  checkWhole(call, "channels", channels, 1, MAX_FIELDS);
  checkWhole(call, "consumers", consumers, 1, MAX_CONSUMERS);
  const requested = checkWhole(call, "capacity", options.capacity, 1, (MAX_CAPACITY / channels) & -2);
  return { element, channels, consumers, capacity: requested + (requested % 2) };
}

/** How many bytes `createRing` takes with these options: a multiple of 128. */
export function bytesNeeded(options: BroadcastOptions<NumericElement>): number {
  return bytesOf(checkSize("bytesNeeded", options));
}

/** Makes an empty ring. */
export function createRing<E extends NumericElement = "float32">(options: BroadcastOptions<E>): BroadcastHandle<E> {
  const size = checkSize("createRing", options);
  return { ...size, ...createHandle(NAME, bytesOf(size), options) } as BroadcastHandle<E>;
}

/** The writing side. A ring has one at a time. */
export function attachProducer<E extends NumericElement>(handle: BroadcastHandle<E>): BroadcastProducer<E> {
  checkHandle("attachProducer", NAME, handle, bytesOf);
  const { capacity, channels, consumers } = handle;
  const cursor = new WriteCursor(new Header(handle, headerBytes(handle)), capacity, consumers);
  return new BroadcastProducer(cursor, storageOf(handle), capacity, channels);
}

/** Reading side number `index`, counted from 0. It may be left out only where there is one consumer. */
export function attachConsumer<E extends NumericElement>(
  handle: BroadcastHandle<E>,
  index?: number,
): BroadcastConsumer<E> {
  checkHandle("attachConsumer", NAME, handle, bytesOf);
  const { capacity, channels, consumers } = handle;
  const consumer = checkWhole("attachConsumer", "index", consumers === 1 ? (index ?? 0) : index, 0, consumers - 1);
  const cursor = new ReadCursor(new Header(handle, headerBytes(handle)), capacity, consumer);
  return new BroadcastConsumer(cursor, storageOf(handle), capacity, channels);
}
