/*
 * Any number of producers and consumers, and no lock. Each end of the ring has two 32-bit counters: how far its slots
 * are claimed, and how far they are done. A call claims a whole run of slots with one compare-and-swap, and copies.
 *
 *   slot    0 1 2 3 4 5 6 7      the producers' end: done = 2, claimed = 7
 *           a b · · c d e ·      the run at 2 is still being copied; the run at 4 is finished
 *   marks       T   3            its call has left its length, and returned
 *
 * Runs finish in any order, and `done` must pass them in order. No call waits for that. The call that finishes a run,
 * and the call that brings `done` up to it, each swap a mark at the run's first slot: a length, or TURN. Whichever is
 * second finds the other's mark, and moves `done` past the run. So a call costs the same few atomics at any length.
 */
import {
  type BaseHandle,
  checkElements,
  checkHandle,
  checkRange,
  CONSUMER_LINE,
  createHandle,
  type ElementArrays,
  type ElementValue,
  Header,
  HEADER_BYTES,
  LINE_WORDS,
  MAX_CAPACITY,
  type MemoryOptions,
  nextPowerOfTwo,
  type NumericElement,
  PRODUCER_LINE,
  Storage,
  storageBytes,
} from "./shared.js";

const NAME = "mpmc";

/** The counters of one end, from the first word of its line. The other end reads only `done`, so it stands apart. */
const CLAIMED = 0;
const DONE = 2 * LINE_WORDS;
/** The mark of the slot that `done` has reached. */
const TURN = -1;

/** One side's access to the producers' end of the ring, or the consumers'. */
class End {
  /** Where the run of the last `claim` starts. */
  start = 0;
  readonly mask: number;
  readonly #header: Header;
  readonly #line: number;
  readonly #otherLine: number;
  readonly #firstMark: number;
  /** How far this end may be ahead of the other's `done`. */
  readonly #lead: number;

  constructor(handle: MpmcHandle<NumericElement>, isProducer: boolean) {
    const slots = nextPowerOfTwo(handle.capacity);
    this.mask = slots - 1;
    this.#header = new Header(handle, headerBytes(handle));
    this.#line = isProducer ? PRODUCER_LINE : CONSUMER_LINE;
    this.#otherLine = isProducer ? CONSUMER_LINE : PRODUCER_LINE;
    this.#firstMark = firstMark(handle, isProducer);
    this.#lead = isProducer ? handle.capacity : 0;
  }

  available(): number {
    // In this order, so that both loads err towards too little.
    const limit = this.#header.load(this.#otherLine + DONE) + this.#lead;
    return Math.max(0, (limit - this.#header.load(this.#line + CLAIMED)) | 0);
  }

  /** Claims a run of `least` to `most` slots, and returns its length; 0 if there are too few. */
  claim(least: number, most: number): number {
    const header = this.#header;
    for (let start = header.load(this.#line + CLAIMED); ; ) {
      // Acquires the slots that the other end is done with.
      const count = Math.min(most, (header.load(this.#otherLine + DONE) + this.#lead - start) | 0);
      if (count < least || count === 0) return 0;
      const found = header.compareExchange(this.#line + CLAIMED, start, (start + count) | 0);
      this.start = start;
      if (found === start) return count;
      start = found;
    }
  }

  /** Says that the run of the last `claim` has been copied. */
  finish(count: number): void {
    const header = this.#header;
    let next = this.start;
    // Publishes the run to the call that will pass it, or acquires the runs before it.
    if (header.exchange(this.#markAt(next), count) !== TURN) return;
    for (let length = count; length > 0; length = header.exchange(this.#markAt(next), TURN)) {
      header.words[this.#markAt(next)] = 0;
      next = (next + length) | 0;
      // Publishes every run up to here to the other end.
      header.store(this.#line + DONE, next);
    }
  }

  #markAt(position: number): number {
    return this.#firstMark + (position & this.mask);
  }
}

abstract class MpmcSide<E extends NumericElement> {
  /** How many elements the ring holds. */
  readonly capacity: number;
  readonly element: E;
  protected readonly end: End;
  protected readonly storage: Storage<E>;

  constructor(handle: MpmcHandle<E>, isProducer: boolean) {
    this.capacity = handle.capacity;
    this.element = handle.element;
    this.end = new End(handle, isProducer);
    this.storage = new Storage(handle.element, handle, headerBytes(handle), nextPowerOfTwo(handle.capacity));
  }

  /** Room for a producer, data for a consumer. Others may get there first. */
  available(): number {
    return this.end.available();
  }
}

/** One of the writing sides. What one call takes stays together, with no other producer's elements in between. */
class MpmcProducer<E extends NumericElement = "float32"> extends MpmcSide<E> {
  /** Queues one element. False if the ring is full. */
  push(value: ElementValue<E>): boolean {
    const { end, storage } = this;
    storage.checkValue("push", value);
    if (end.claim(1, 1) === 0) return false;
    storage.set(end.start & end.mask, value);
    end.finish(1);
    return true;
  }

  /** Queues as much as fits of `source`, or of `count` elements from `offset`. Returns how many it took. */
  write(source: ElementArrays[E], offset = 0, count?: number): number {
    return this.#put(source, offset, 1, checkRange("write", this.storage.lengthOf("write", source), offset, count));
  }

  /** Queues all of `source`, or none of it. */
  offer(source: ElementArrays[E]): boolean {
    const length = this.storage.lengthOf("offer", source);
    return this.#put(source, 0, length, length) === length;
  }

  #put(source: ElementArrays[E], offset: number, least: number, most: number): number {
    const { end } = this;
    const count = end.claim(least, most);
    if (count === 0) return 0;
    this.storage.copyIn(end.start & end.mask, source, offset, count);
    end.finish(count);
    return count;
  }
}

/** One of the reading sides. Each element goes to one of them. */
class MpmcConsumer<E extends NumericElement = "float32"> extends MpmcSide<E> {
  /** Takes the oldest element. Undefined if the ring is empty. */
  pop(): ElementValue<E> | undefined {
    const { end } = this;
    if (end.claim(1, 1) === 0) return undefined;
    const value = this.storage.get(end.start & end.mask);
    end.finish(1);
    return value;
  }

  /** Fills as much as it can of `target`, or of `count` elements from `offset`. Returns how many it gave. */
  read(target: ElementArrays[E], offset = 0, count?: number): number {
    const { end, storage } = this;
    const given = end.claim(1, checkRange("read", storage.lengthOf("read", target), offset, count));
    if (given === 0) return 0;
    storage.copyOut(end.start & end.mask, target, offset, given);
    end.finish(given);
    return given;
  }
}

export type { MpmcConsumer, MpmcProducer };

export interface MpmcOptions<E extends NumericElement> extends MemoryOptions {
  /** How many elements the ring holds, from 1 to 2^28. */
  readonly capacity: number;
  /** By default `float32`. */
  readonly element?: E;
}

export interface MpmcHandle<E extends NumericElement = "float32"> extends BaseHandle {
  readonly element: E;
  readonly capacity: number;
}

type Size = Pick<MpmcHandle<NumericElement>, "element" | "capacity">;

/** The header goes on with the producers' marks, and then the consumers'. */
const marksBytes = ({ capacity }: Size): number => storageBytes("int32", nextPowerOfTwo(capacity));
const firstMark = (size: Size, isProducer: boolean): number => (HEADER_BYTES + (isProducer ? 0 : marksBytes(size))) / 4;
const headerBytes = (size: Size): number => HEADER_BYTES + 2 * marksBytes(size);
const bytesOf = (size: Size): number => headerBytes(size) + storageBytes(size.element, nextPowerOfTwo(size.capacity));

/** How many bytes `createRing` takes with these options: a multiple of 128. */
export function bytesNeeded(options: MpmcOptions<NumericElement>): number {
  return bytesOf(checkElements("bytesNeeded", options, MAX_CAPACITY / 4));
}

/** Makes an empty ring. It has a power of two of slots, each with 8 bytes of marks. */
export function createRing<E extends NumericElement = "float32">(options: MpmcOptions<E>): MpmcHandle<E> {
  const size = checkElements("createRing", options, MAX_CAPACITY / 4);
  const handle = { ...size, ...createHandle(NAME, bytesOf(size), options) };
  const { words } = new Header(handle, headerBytes(size));
  words[firstMark(size, true)] = words[firstMark(size, false)] = TURN;
  return handle;
}

/** A writing side. Attach one for each thread that writes. */
export function attachProducer<E extends NumericElement>(handle: MpmcHandle<E>): MpmcProducer<E> {
  checkHandle("attachProducer", NAME, handle, bytesOf);
  return new MpmcProducer(handle, true);
}

/** A reading side. Attach one for each thread that reads. */
export function attachConsumer<E extends NumericElement>(handle: MpmcHandle<E>): MpmcConsumer<E> {
  checkHandle("attachConsumer", NAME, handle, bytesOf);
  return new MpmcConsumer(handle, false);
}
