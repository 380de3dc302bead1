/*
 * The producer never waits: it writes over the oldest elements, and never moves the consumer. Two 32-bit counters say
 * how far it has claimed slots and how far it has written them. The consumer starts from the newest `capacity`
 * elements, copies, and then looks at the claim. If the producer has reached its slots meanwhile, it starts again.
 *
 *   slot    0 1 2 3 4 5 6 7      capacity 4; read = 1, written = 7, claimed = 9
 *           ? b c d e f g ?      b and c are lost, and a read gives d, e, f, g
 *
 * Storage has at least twice the capacity, so a write that is under way never reaches the newest `capacity` elements.
 * A read is thus repeated only if a later write has been published, and never waits for a producer that has stopped.
 */
import {
  type BaseHandle,
  checkElements,
  checkHandle,
  checkLimit,
  checkRange,
  CONSUMER_LINE,
  createHandle,
  type ElementArrays,
  type ElementValue,
  Header,
  HEADER_BYTES,
  MAX_CAPACITY,
  type MemoryOptions,
  nextPowerOfTwo,
  type NumericElement,
  PRODUCER_LINE,
  Storage,
  storageBytes,
} from "./shared.js";

const NAME = "overwriting";
const WRITTEN = PRODUCER_LINE;
const CLAIMED = PRODUCER_LINE + 1;
/** Only for the producer's `available`, and for a consumer that attaches later. */
const READ = CONSUMER_LINE;

const slotsFor = (capacity: number): number => 2 * nextPowerOfTwo(capacity);

abstract class OverwritingSide<E extends NumericElement> {
  /** How many of the newest elements the ring keeps. */
  readonly capacity: number;
  readonly element: E;
  protected readonly header: Header;
  protected readonly storage: Storage<E>;
  protected readonly mask: number;

  constructor(handle: OverwritingHandle<E>) {
    this.capacity = handle.capacity;
    this.element = handle.element;
    this.header = new Header(handle);
    this.storage = new Storage(handle.element, handle, HEADER_BYTES, slotsFor(handle.capacity));
    this.mask = this.storage.length - 1;
  }
}

/** The writing side of an overwriting ring. It takes everything, in a bounded number of steps. */
class OverwritingProducer<E extends NumericElement = "float32"> extends OverwritingSide<E> {
  /** Queues one element. Always true. */
  push(value: ElementValue<E>): boolean {
    this.storage.checkValue("push", value);
    const start = this.#claim(1);
    this.storage.set(start & this.mask, value);
    this.#publish(start + 1);
    return true;
  }

  /** Queues all of `source`, or `count` elements from `offset`, and returns how many that is. */
  write(source: ElementArrays[E], offset = 0, count?: number): number {
    const total = checkRange("write", this.storage.lengthOf("write", source), offset, count);
    for (let done = 0; done < total; done += this.capacity) {
      const part = Math.min(this.capacity, total - done);
      const start = this.#claim(part);
      this.storage.copyIn(start & this.mask, source, offset + done, part);
      this.#publish(start + part);
    }
    return total;
  }

  /** How many elements can be written before one is lost. */
  available(): number {
    return Math.max(0, this.capacity - ((this.header.words[WRITTEN] - this.header.load(READ)) >>> 0));
  }

  /** Faults the ring's pages in beforehand, for both sides. It does nothing unless the ring is empty. */
  touch(): void {
    // With anything unread, a read may be under way that only a claim could warn.
    if (this.available() === this.capacity) this.storage.touchFree(0, this.storage.length);
  }

  /** Returns where the claimed slots start. */
  #claim(count: number): number {
    const start = this.header.words[WRITTEN];
    // Warns a read that is under way, and acquires the slots of each read that has already looked at the claim.
    this.header.exchange(CLAIMED, (start + count) | 0);
    return start;
  }

  #publish(end: number): void {
    // Publishes the elements: a consumer that sees this counter also sees what was copied before.
    this.header.store(WRITTEN, end | 0);
  }
}

/** The reading side of an overwriting ring. What it gets is in order and whole, and `lost` counts the gaps. */
class OverwritingConsumer<E extends NumericElement = "float32"> extends OverwritingSide<E> {
  #lost = 0;

  /** How many elements this consumer has missed. A call that takes the first element after a gap adds that gap. */
  get lost(): number {
    return this.#lost;
  }

  /** Takes the oldest element that is left. Undefined if the ring is empty. */
  pop(): ElementValue<E> | undefined {
    for (;;) {
      const unread = this.#unread();
      if (unread === 0) return undefined;
      const gap = Math.max(0, unread - this.capacity);
      const value = this.storage.get((this.header.words[READ] + gap) & this.mask);
      if (this.#confirm(gap, 1)) return value;
    }
  }

  /** Fills as much as it can of `target`, or of `count` elements from `offset`. Returns how many it gave. */
  read(target: ElementArrays[E], offset = 0, count?: number): number {
    const wanted = checkRange("read", this.storage.lengthOf("read", target), offset, count);
    // A second attempt finds the ring full, so it overwrites all that the first one copied.
    for (;;) {
      const unread = this.#unread();
      const given = Math.min(wanted, unread, this.capacity);
      if (given === 0) return 0;
      const gap = Math.max(0, unread - this.capacity);
      this.storage.copyOut((this.header.words[READ] + gap) & this.mask, target, offset, given);
      if (this.#confirm(gap, given)) return given;
    }
  }

  /** Discards up to `count` of the oldest elements that are left. Returns how many. They do not count as lost. */
  skip(count: number): number {
    const wanted = checkLimit("skip", "count", count, this.capacity);
    const unread = this.#unread();
    const skipped = Math.min(wanted, unread);
    if (skipped > 0) this.#advance(Math.max(0, unread - this.capacity), skipped);
    return skipped;
  }

  /** Discards what is queued. Safe while the producer runs. */
  clear(): void {
    this.skip(this.capacity);
  }

  /** How many elements a read can give. */
  available(): number {
    return Math.min(this.capacity, this.#unread());
  }

  /** Allocates what the first read otherwise would. The producer's `touch` does the slots. */
  touch(): void {
    this.storage.makeViews();
  }

  /** How many elements have been written since the last one taken, the lost ones included. */
  #unread(): number {
    // Acquires the elements that the producer has published.
    return (this.header.load(WRITTEN) - this.header.words[READ]) >>> 0;
  }

  /** Takes the `count` elements that were just copied, unless the producer has claimed their slots. */
  #confirm(gap: number, count: number): boolean {
    // Adding 0 is a load that also publishes: a write that claims after this cannot spoil what was copied before.
    const claimed = this.header.add(CLAIMED, 0);
    if ((claimed - this.header.words[READ] - gap) >>> 0 > this.storage.length) return false;
    this.#advance(gap, count);
    return true;
  }

  #advance(gap: number, count: number): void {
    this.#lost += gap;
    this.header.store(READ, (this.header.words[READ] + gap + count) | 0);
  }
}

export type { OverwritingConsumer, OverwritingProducer };

export interface OverwritingOptions<E extends NumericElement> extends MemoryOptions {
  /** How many of the newest elements the ring keeps, from 1 to 2^29. */
  readonly capacity: number;
  /** By default `float32`. */
  readonly element?: E;
}

export interface OverwritingHandle<E extends NumericElement = "float32"> extends BaseHandle {
  readonly element: E;
  readonly capacity: number;
}

type Size = Pick<OverwritingHandle<NumericElement>, "element" | "capacity">;

const bytesOf = ({ element, capacity }: Size): number => HEADER_BYTES + storageBytes(element, slotsFor(capacity));

/** How many bytes `createRing` takes with these options: a multiple of 128. */
export function bytesNeeded(options: OverwritingOptions<NumericElement>): number {
  return bytesOf(checkElements("bytesNeeded", options, MAX_CAPACITY / 2));
}

/** Makes an empty ring. Its storage is twice the capacity, rounded up to a power of two. */
export function createRing<E extends NumericElement = "float32">(options: OverwritingOptions<E>): OverwritingHandle<E> {
  const size = checkElements("createRing", options, MAX_CAPACITY / 2);
  return { ...size, ...createHandle(NAME, bytesOf(size), options) };
}

/** The writing side. A ring has one at a time. */
export function attachProducer<E extends NumericElement>(handle: OverwritingHandle<E>): OverwritingProducer<E> {
  checkHandle("attachProducer", NAME, handle, bytesOf);
  return new OverwritingProducer(handle);
}

/** The reading side. A ring has one at a time. */
export function attachConsumer<E extends NumericElement>(handle: OverwritingHandle<E>): OverwritingConsumer<E> {
  checkHandle("attachConsumer", NAME, handle, bytesOf);
  return new OverwritingConsumer(handle);
}
