/*
 * All that the rings have in common, in the order of a call. A ring for one producer and one consumer is this file and
 * its index scheme, such as `slices.ts`.
 *
 *   1. The sides      push, write, pop, read: ask the cursor, copy, advance the cursor
 *   2. The cursor     what an index scheme supplies
 *   3. Memory         the header, the storage and its copies
 *   4. Signals        flush, waits and close
 *   5. Handles        createRing, attachProducer and the rest
 *   6. Arguments      checks and their errors
 */
import type { ElementArrays, ElementValue, NumericArray, NumericArrayType, NumericElement } from "../spec/elements.js";

export type { ElementArrays, ElementValue, NumericElement };

// ─── 1. The sides ────────────────────────────────────────────────────────────────────────────────────────────────────

/**
 * Handles a part of the storage in place, and returns how many frames it handled. It is called a second time only if it
 * finished a slice that ended at the end of storage. The slice is valid until it returns.
 */
export type SliceCallback<E extends NumericElement> = (slice: ElementArrays[E], doneSoFar: number) => number;

/** What a producer and a consumer have in common. A method that starts with `_` is no call of the ring. */
export abstract class Side<E extends NumericElement> {
  /** How many frames the ring holds. */
  declare readonly capacity: number;
  /** How many elements make a frame: 1, except in `frames`. */
  declare readonly channels: number;
  declare readonly element: E;
  declare protected cursor: Cursor;
  declare protected readonly storage: Storage<E>;
  declare protected readonly backoff: Backoff;
  /** Stands in for the cursor while a callback holds its slots, so that nothing can move them from under it. */
  readonly #held = {
    slot: 0,
    count: 0,
    available(): number {
      return this.count;
    },
    advance(): never {
      throw new Error("The callback must not move data through the same side.");
    },
  };

  constructor(cursor: Cursor, storage: Storage<E>, capacity: number, channels: number) {
    this.capacity = capacity;
    this.channels = channels;
    this.element = storage.element;
    this.cursor = cursor;
    this.storage = storage;
    this.backoff = new Backoff(capacity);
  }

  /** Room for a producer, data for a consumer. Across threads it may lag, but never promises too much. */
  available(): number {
    return this.cursor.available(this.capacity);
  }

  /** Checks a caller's array, and returns its length in frames. */
  protected _framesIn(call: string, array: ElementArrays[E], _count: number | undefined): number {
    return this.storage.lengthOf(call, array);
  }

  /** Lends this side's slots to a callback, and then hands over as many as it handled. */
  protected _lend(call: string, callback: SliceCallback<E>, max: number): number {
    checkCallback(call, callback);
    const { cursor, storage, channels } = this;
    const wanted = checkLimit(call, "max", max, this.capacity);
    const available = cursor.available(wanted);
    const count = Math.min(wanted, available);
    const first = Math.min(count, storage.length / channels - cursor.slot);
    let done = 0;
    this.#held.slot = cursor.slot;
    this.#held.count = available;
    this.cursor = this.#held;
    try {
      for (let slot = cursor.slot, frames = first; frames > 0; slot = 0) {
        const handled = callback(storage.view(slot * channels, frames * channels), done);
        done += checkWhole(call, "the callback's result", handled, 0, frames);
        // A second slice follows only a whole first one that ended at the end of storage.
        frames = slot > 0 && handled === frames ? count - done : 0;
      }
    } finally {
      this.cursor = cursor;
    }
    if (done > 0) cursor.advance(done);
    return done;
  }
}

/** The writing side of a ring. */
export class Producer<E extends NumericElement = "float32"> extends Side<E> {
  /** Queues one element. False if the ring is full. */
  push(value: ElementValue<E>): boolean {
    const { cursor, storage } = this;
    storage.checkValue("push", value);
    if (this.backoff.available(cursor, 1) === 0) return false;
    storage.set(cursor.slot, value);
    cursor.advance(1);
    return true;
  }

  /** Queues as much as fits of `source`, or of `count` frames from frame `offset`. Returns how many frames it took. */
  write(source: ElementArrays[E], offset = 0, count?: number): number {
    const { cursor, storage, channels } = this;
    const wanted = checkRange("write", this._framesIn("write", source, count), offset, count);
    const room = this.backoff.available(cursor, wanted);
    const frames = Math.min(wanted, room);
    if (frames === 0) return 0;
    storage.prefetch(cursor.slot * channels, frames * channels, room * channels);
    storage.copyIn(cursor.slot * channels, source, offset * channels, frames * channels);
    cursor.advance(frames);
    return frames;
  }

  /** Lets `fill` write up to `max` frames in place, and publishes them at once. Returns how many. */
  writeSlices(fill: SliceCallback<E>, max = Infinity): number {
    return this._lend("writeSlices", fill, max);
  }

  isFull(): boolean {
    return this.cursor.available(1) === 0;
  }

  isEmpty(): boolean {
    return this.available() === this.capacity;
  }

  /** Faults the ring's pages in beforehand, for both sides, without changing what is queued. */
  touch(): void {
    this.storage.touchFree(this.cursor.slot * this.channels, this.available() * this.channels);
  }
}

/** The reading side of a ring, but for the calls that give one element or one frame. */
export class BulkConsumer<E extends NumericElement> extends Side<E> {
  /** Fills as much as it can of `target`, or of `count` frames from frame `offset`. Returns how many frames it gave. */
  read(target: ElementArrays[E], offset = 0, count?: number): number {
    const { cursor, channels } = this;
    const wanted = checkRange("read", this._framesIn("read", target, count), offset, count);
    const frames = Math.min(wanted, this.backoff.available(cursor, wanted));
    if (frames === 0) return 0;
    this.storage.copyOut(cursor.slot * channels, target, offset * channels, frames * channels);
    cursor.advance(frames);
    return frames;
  }

  /** Lets `drain` read up to `max` frames in place, and releases them at once. Returns how many. */
  readSlices(drain: SliceCallback<E>, max = Infinity): number {
    return this._lend("readSlices", drain, max);
  }

  /** Discards up to `count` of the oldest frames. Returns how many. */
  skip(count: number): number {
    const wanted = checkLimit("skip", "count", count, this.capacity);
    const frames = Math.min(wanted, this.cursor.available(wanted));
    if (frames > 0) this.cursor.advance(frames);
    return frames;
  }

  /** Discards what is queued. Safe while the producer runs. */
  clear(): void {
    this.skip(this.capacity);
  }

  /** The same as `clear`. It does not rewind the indices, so what the producer knows of them stays true. */
  reset(): void {
    this.clear();
  }

  isEmpty(): boolean {
    return this.cursor.available(1) === 0;
  }

  isFull(): boolean {
    return this.available() === this.capacity;
  }

  /** Faults in the pages that only the consumer uses. The producer's `touch` does the slots. */
  touch(): void {
    // Like every call, this one obeys a flush.
    this.cursor.available(0);
    this.storage.makeViews();
  }

  /** Where in the storage the queued frame `index` starts, or −1 if there is none. */
  protected _find(index: number): number {
    const { cursor, channels } = this;
    const wanted = Number.isInteger(index) && index >= 0 && index < this.capacity ? index + 1 : 0;
    if (cursor.available(wanted) < wanted || wanted === 0) return -1;
    return wrap((cursor.slot + index) * channels, this.storage.length);
  }
}

/** The reading side of a ring. */
export class Consumer<E extends NumericElement = "float32"> extends BulkConsumer<E> {
  /** Takes the oldest element. Undefined if the ring is empty. */
  pop(): ElementValue<E> | undefined {
    const { cursor } = this;
    if (this.backoff.available(cursor, 1) === 0) return undefined;
    const value = this.storage.get(cursor.slot);
    cursor.advance(1);
    return value;
  }

  /** The oldest element, which stays queued. */
  peek(): ElementValue<E> | undefined {
    return this.at(0);
  }

  /** A queued element: `at(0)` is the oldest. Undefined outside the contents. */
  at(index: number): ElementValue<E> | undefined {
    const slot = this._find(index);
    return slot < 0 ? undefined : this.storage.get(slot);
  }
}

// ─── 2. The cursor ───────────────────────────────────────────────────────────────────────────────────────────────────

/** One side's place in a ring: all that an index scheme has to supply. Everything counts frames. */
export interface Cursor {
  /** The slot of the next frame to write, or to read. */
  readonly slot: number;
  /**
   * How many slots from `slot` on belong to this side: room for a producer, data for a consumer. It may answer from
   * what it knew before if that is at least `wanted`, so ask for the capacity to get the exact figure.
   */
  available(wanted: number): number;
  /** Hands `count` slots, 1 or more, over to the other side. */
  advance(count: number): void;
}

/** An index scheme. Its cursors start from what the header says, so a later side carries on where the ring stands. */
export interface Scheme {
  readonly name: string;
  /** The real capacity. */
  holds(requested: number): number;
  /** How many slots storage has beyond the capacity. */
  readonly spareSlots: number;
  readonly Producer: new (header: Header, capacity: number) => Cursor;
  readonly Consumer: new (header: Header, capacity: number) => Cursor;
}

/** Brings an index that has run less than a lap past `size` back into 0 … size − 1. */
export function wrap(index: number, size: number): number {
  // Always subtracts: V8 would throw its compiled code away on meeting a subtraction for the first time, a lap later.
  return index - (index < size ? 0 : size);
}

/** How far `to` is ahead of `from`, for indices over 0 … size − 1. */
export function distance(from: number, to: number, size: number): number {
  return to - from + (to < from ? size : 0);
}

/** The least power of two that is at least `count`, for 1 to 2^30. */
export function nextPowerOfTwo(count: number): number {
  return 1 << (32 - Math.clz32(count - 1));
}

function refuse(): never {
  throw new Error("A ring's callback must not call the side that called it. Make that call after it has returned.");
}

/** Stands in for the cursor of a side that allows no call at all while a callback works in place. */
export const LENT: Cursor = { slot: 0, available: refuse, advance: refuse };

/** The longest pause, in turns of an empty loop. A smaller ring fills sooner, so it pauses for two turns a slot. */
const MOST_TURNS = 16_384;
/** A pause has paid if the peer got this many calls ahead. */
const GOOD_LEAD = 4;
const LONG_LEAD = 1024;
/** After pauses that did not pay, up to this many chances to pause are let go by. */
const MOST_SKIPS = 4095;

/**
 * A side that polls an empty or a full ring keeps taking the cache lines that its peer is writing, and the two end up in
 * lock step at the speed of the link between their cores. A pause of a few microseconds lets the peer get ahead. Where
 * that gains nothing, as between a request and its reply, it is given up.
 */
export class Backoff {
  readonly #capacity: number;
  /** Whether the last call found anything to move. */
  #isFlowing = false;
  #skips = 0;
  #skipsLeft = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** What the cursor has available. The first call that finds nothing may pause. */
  available(cursor: Cursor, wanted: number): number {
    const available = cursor.available(wanted);
    if (available === 0 && this.#isFlowing) this.#pause(cursor, GOOD_LEAD * wanted);
    this.#isFlowing = available > 0;
    return available;
  }

  #pause(cursor: Cursor, lead: number): void {
    if (2 * lead > this.#capacity || this.#skipsLeft-- > 0) return;
    // Long calls move data so fast that the peer would run out of ring in a full pause.
    for (let turns = Math.min(2 * this.#capacity, MOST_TURNS) >> (lead > LONG_LEAD ? 2 : 0); turns > 0; turns--);
    this.#skipsLeft = this.#skips = cursor.available(lead) < lead ? (2 * this.#skips + 1) & MOST_SKIPS : 0;
  }
}

// ─── 3. Memory ───────────────────────────────────────────────────────────────────────────────────────────────────────

/** Words that different threads write stand this far apart: 128 bytes, since processors fetch cache lines in pairs. */
export const LINE_WORDS = 32;

/** The first word of each line of the usual header. */
export const PRODUCER_LINE = 0;
export const CONSUMER_LINE = LINE_WORDS;
export const COMMON_LINE = 2 * LINE_WORDS;
const SIGNALS_LINE = 3 * LINE_WORDS;
export const HEADER_BYTES = 4 * LINE_WORDS * 4;

/** Where a ring's bytes are. */
type Place = Pick<BaseHandle, "buffer" | "byteOffset">;

/** The 32-bit words at the start of a ring's memory. Its calls are atomic, unless the ring is not shared. */
export class Header {
  /** For plain access to a word that only this side writes, and for the rarer atomic calls. */
  declare readonly words: Int32Array;
  declare readonly shared: boolean;

  constructor({ buffer, byteOffset, shared }: Place & Pick<BaseHandle, "shared">, bytes = HEADER_BYTES) {
    this.words = new Int32Array(buffer, byteOffset ?? 0, bytes / 4);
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

  /** Stores `value` if the word holds `expected`. Returns the value from before. */
  compareExchange(word: number, expected: number, value: number): number {
    if (this.shared) return Atomics.compareExchange(this.words, word, expected, value);
    return this.exchange(word, this.words[word] === expected ? value : this.words[word]);
  }
}

/** The typed array of each element type, which is named after it: `Float32Array` for `float32`. */
const ARRAY_TYPES = Object.fromEntries(
  [
    Float32Array,
    Float64Array,
    Int8Array,
    Uint8Array,
    Int16Array,
    Uint16Array,
    Int32Array,
    Uint32Array,
    BigInt64Array,
    BigUint64Array,
  ].map((type) => [type.name.slice(0, -5).toLowerCase(), type]),
) as unknown as Record<NumericElement, NumericArrayType>;

/** A new array of an element type. */
export function allocate<E extends NumericElement>(element: E, length: number): ElementArrays[E] {
  return new ARRAY_TYPES[element](length) as ElementArrays[E];
}

/** The bytes to reserve for `length` elements: whole pairs of cache lines. */
export function storageBytes(element: NumericElement, length: number): number {
  return Math.ceil((length * ARRAY_TYPES[element].BYTES_PER_ELEMENT) / 128) * 128;
}

/*
 * How to copy, in V8:
 * - `set` is three times as fast as a loop, but it takes its source whole, and `subarray` allocates. So views are made
 *   beforehand, of 64, 128 … 8192 elements, each size laid end to end. A range is a few views, and a loop at each end.
 * - To or from shared memory, `set` goes byte by byte unless both ends have the same address modulo 8. Where they
 *   differ, the copy goes by way of private scratch memory.
 */
const SMALLEST_VIEW_BITS = 6;
const SMALLEST_VIEW = 64;
const LARGEST_VIEW = 8192;
/** A size that would need more views than this is left out, which bounds their memory. */
const MOST_VIEWS = 1024;
/** Below this many elements a loop beats `set`. */
const LEAST_SET = 48;
/** Two copies by `set` beat one by a loop from this many elements, and while the first is at most this much longer. */
const LEAST_TWO_SETS = 128;
const MOST_SURPLUS = 8;

/** A write of up to `SHORT_WRITE` elements prefetches, once in `PREFETCHED` elements. */
const SHORT_WRITE = 256;
const PREFETCHED = 1024;
const CACHE_LINE_BYTES = 64;

/**
 * One side's access to a circular run of elements: a whole stream, or one channel of a planar ring. Copies wrap at its
 * end, touch only the slots that they name, and allocate nothing once warm. They trust their arguments.
 */
export class Storage<E extends NumericElement = NumericElement> {
  declare readonly element: E;
  declare readonly array: ElementArrays[E];
  declare readonly length: number;
  /** Whether the elements are bigints. */
  declare readonly isBig: boolean;
  readonly #className: string;
  readonly #loop: Loop;
  readonly #elementBytes: number;
  readonly #bytes: DataView;
  #scratch!: Scratch;
  #views: Views | undefined;

  /** @param start In bytes from the start of the ring: a multiple of 8. */
  constructor(element: E, { buffer, byteOffset = 0 }: Place, start: number, length: number) {
    const type = ARRAY_TYPES[element];
    this.array = new type(buffer, byteOffset + start, length) as ElementArrays[E];
    this.length = length;
    this.isBig = element.startsWith("big");
    this.element = element;
    this.#className = type.name;
    this.#bytes = new DataView(buffer, byteOffset + start, length * type.BYTES_PER_ELEMENT);
    this.#loop = loops[element] ??= unusedLoops.shift() as Loop;
    this.#elementBytes = type.BYTES_PER_ELEMENT;
    if (length >= SMALLEST_VIEW) this.#scratch = scratches[element] ??= createScratch(element, this.#loop);
  }

  /** The length of a caller's array. Throws unless it is of this storage's type. */
  lengthOf(call: string, array: ElementArrays[E]): number {
    if (array?.[Symbol.toStringTag] === this.#className) return array.length;
    throw wrongType(call, "the array", this.#className, array);
  }

  checkValue(call: string, value: unknown): void {
    if (this.isBig ? typeof value === "bigint" : typeof value === "number") return;
    throw new TypeError(mustBe(call, "value", this.isBig ? "a bigint" : "a number", value));
  }

  get(slot: number): ElementValue<E> {
    return this.array[slot] as ElementValue<E>;
  }

  set(slot: number, value: ElementValue<E>): void {
    this.array[slot] = value;
  }

  /** A view of `count` slots that do not pass the end. */
  view(slot: number, count: number): ElementArrays[E] {
    return this.array.subarray(slot, slot + count) as ElementArrays[E];
  }

  copyIn(slot: number, source: ElementArrays[E], offset: number, count: number): void {
    const first = Math.min(count, this.length - slot);
    if (first < LEAST_SET) this.#loop(this.array, slot, source, offset, first);
    else if (first === source.length && this.#isAligned(slot, source, 0)) this.array.set(source as never, slot);
    else this.#partIn(slot, source, offset, first);
    if (count > first) this.#partIn(0, source, offset + first, count - first);
  }

  copyOut(slot: number, target: ElementArrays[E], offset: number, count: number): void {
    const views = this.#views ?? this.makeViews();
    const view = views.exactly(slot, count);
    if (view !== undefined && this.#isAligned(slot, target, offset)) return target.set(view as never, offset);
    const first = Math.min(count, this.length - slot);
    if (first < SMALLEST_VIEW) this.#loop(target, offset, this.array, slot, first);
    else this.#partOut(views, slot, target, offset, first);
    if (count > first) this.#partOut(views, 0, target, offset + first, count - first);
  }

  /**
   * For a producer that is about to write `count` of its `room` free slots. A publish waits for the stores before it,
   * and each cache line that the consumer has read must first come from its core. Short writes would wait for one line
   * after another, so now and then one of them fetches many at once.
   */
  prefetch(slot: number, count: number, room: number): void {
    if (count <= SHORT_WRITE && slot % PREFETCHED < count) this.touchFree(slot, Math.min(PREFETCHED, room));
  }

  /** For a producer: writes to each cache line of `count` free slots, which also faults their pages in. */
  touchFree(slot: number, count: number): void {
    const width = this.#elementBytes;
    for (let done = 0, step = CACHE_LINE_BYTES / width; done < count; done += step) {
      this.#bytes.setUint8(wrap(slot + done, this.length) * width, 0);
    }
  }

  /** For a consumer: allocates the views that `copyOut` works with, which its first call would otherwise do. */
  makeViews(): Views {
    return (this.#views ??= new Views(this.array, this.#loop));
  }

  /** Whether a slot and an element of an array have the same address modulo 8. */
  #isAligned(slot: number, array: NumericArray, index: number): boolean {
    return (((slot - index) * this.#elementBytes - array.byteOffset) & 7) === 0;
  }

  #partIn(slot: number, source: NumericArray, offset: number, count: number): void {
    const { length } = source;
    if (count < LEAST_TWO_SETS || length > Math.min(LARGEST_VIEW, MOST_SURPLUS * count)) {
      return this.#loop(this.array, slot, source, offset, count);
    }
    // A private copy of the whole source costs little, and is placed so that a view starts at the first aligned slot.
    const { array, views } = this.#scratch;
    const shift = (-offset - (-slot & (8 / this.#elementBytes - 1))) & (LARGEST_VIEW - 1);
    array.set(source as never, shift);
    views.copy(this.array, slot, shift + offset, count, undefined);
  }

  #partOut(views: Views, slot: number, target: NumericArray, offset: number, count: number): void {
    const needsScratch = count >= SMALLEST_VIEW && !this.#isAligned(slot, target, offset);
    views.copy(target, offset, slot, count, needsScratch ? this.#scratch.views : undefined);
  }
}

/** Views of one array, by which any range of it is copied without allocating. */
class Views {
  readonly #array: NumericArray;
  readonly #loop: Loop;
  /** A list for each size, from the smallest up. */
  readonly #bySize: NumericArray[][] = [];
  #smallest = SMALLEST_VIEW;

  constructor(array: NumericArray, loop: Loop) {
    this.#array = array;
    this.#loop = loop;
    for (let size = SMALLEST_VIEW; size <= LARGEST_VIEW; size *= 2) {
      const count = Math.floor(array.length / size);
      if (count > MOST_VIEWS) this.#smallest = size < LARGEST_VIEW ? 2 * size : MAX_CAPACITY;
      const length = count > MOST_VIEWS ? 0 : count;
      this.#bySize.push(Array.from({ length }, (_, index) => array.subarray(index * size, (index + 1) * size)));
    }
  }

  /** The view of just these elements, if there is one. */
  exactly(start: number, count: number): NumericArray | undefined {
    if (count < this.#smallest || count > LARGEST_VIEW || ((start | count) & (count - 1)) !== 0) return undefined;
    const bits = 31 - Math.clz32(count);
    const views = this.#bySize[bits - SMALLEST_VIEW_BITS];
    return start >> bits < views.length ? views[start >> bits] : undefined;
  }

  /** Copies `count` elements from `start` on. With `via`, each view goes by way of the first of its size there. */
  copy(to: NumericArray, at: number, start: number, count: number, via: Views | undefined): void {
    const smallest = this.#smallest;
    const end = start + count;
    let next = start + Math.min(count, -start & (smallest - 1));
    if (next > start) this.#loop(to, at, this.#array, start, next - start);
    while (end - next >= smallest && smallest <= LARGEST_VIEW) {
      // The largest size that divides `next` and is no more than what is left.
      const aligned = (next | LARGEST_VIEW) & -(next | LARGEST_VIEW);
      const bits = 31 - Math.clz32(Math.min(aligned, end - next));
      let view = this.#bySize[bits - SMALLEST_VIEW_BITS][next >> bits];
      if (via) {
        const scratch = via.#bySize[bits - SMALLEST_VIEW_BITS][0];
        scratch.set(view as never);
        view = scratch;
      }
      to.set(view as never, at + next - start);
      next += 1 << bits;
    }
    if (end > next) this.#loop(to, at + next - start, this.#array, next, end - next);
  }
}

/** Private memory for copies on their way. All the rings of one element type in a thread share it. */
interface Scratch {
  readonly array: NumericArray;
  readonly views: Views;
}

const scratches: Partial<Record<NumericElement, Scratch>> = {};

function createScratch(element: NumericElement, loop: Loop): Scratch {
  const array = allocate(element, 2 * LARGEST_VIEW);
  return { array, views: new Views(array, loop) };
}

/** Copies `count` elements, one by one, between two arrays of one type. */
type Loop = (to: NumericArray, at: number, from: NumericArray, start: number, count: number) => void;

/** Keeps an index below 2^31 − 8, so that the compiler need not check the sums in the unrolled loop for overflow. */
const INDEX_MASK = 2 ** 30 - 1;

const unrolled: Loop = (to, at, from, start, count) => {
  let done = 0;
  for (; done < count - 7; done += 8) {
    const target = (at + done) & INDEX_MASK;
    const source = (start + done) & INDEX_MASK;
    to[target] = from[source];
    to[target + 1] = from[source + 1];
    to[target + 2] = from[source + 2];
    to[target + 3] = from[source + 3];
    to[target + 4] = from[source + 4];
    to[target + 5] = from[source + 5];
    to[target + 6] = from[source + 6];
    to[target + 7] = from[source + 7];
  }
  for (; done < count; done++) to[at + done] = from[start + done];
};

/*
 * One loop for each element type, on purpose. V8 compiles a function for the array types that it has seen there, and one
 * that has seen five is many times slower and boxes what it copies. Closures share that record, and CSP forbids `eval`.
 * The first type that a thread uses gets the unrolled one.
 */
// biome-ignore format: a table
const unusedLoops: Loop[] = [
  unrolled,
  (to, at, from, start, count) => { for (let done = 0; done < count; done++) to[at + done] = from[start + done]; },
  (to, at, from, start, count) => { for (let done = 0; done < count; done++) to[at + done] = from[start + done]; },
  (to, at, from, start, count) => { for (let done = 0; done < count; done++) to[at + done] = from[start + done]; },
  (to, at, from, start, count) => { for (let done = 0; done < count; done++) to[at + done] = from[start + done]; },
  (to, at, from, start, count) => { for (let done = 0; done < count; done++) to[at + done] = from[start + done]; },
  (to, at, from, start, count) => { for (let done = 0; done < count; done++) to[at + done] = from[start + done]; },
  (to, at, from, start, count) => { for (let done = 0; done < count; done++) to[at + done] = from[start + done]; },
  (to, at, from, start, count) => { for (let done = 0; done < count; done++) to[at + done] = from[start + done]; },
  (to, at, from, start, count) => { for (let done = 0; done < count; done++) to[at + done] = from[start + done]; },
];

const loops: Partial<Record<NumericElement, Loop>> = {};

// ─── 4. Signals ──────────────────────────────────────────────────────────────────────────────────────────────────────

export const PRODUCER = 0;
export const CONSUMER = 1;
type Role = typeof PRODUCER | typeof CONSUMER;

/** The position of the latest flush plus one, until the consumer takes it; then 0. */
const MARK = SIGNALS_LINE;
/** What a side waits for, and whether it has closed. Each is two words, the producer's and the consumer's. */
const WANTED = SIGNALS_LINE + 1;
const CLOSED = SIGNALS_LINE + 3;
/** A side's position for `flush`, last in its own line. It is in the header for a side that attaches later. */
const positionWord = (role: Role): number => (role + 1) * LINE_WORDS - 1;

/** How often `waitForAsync` looks where there is no `Atomics.waitAsync`, or no shared memory. */
const POLL_MS = 1;

/** The calls that a ring offers only on request. One made without them pays nothing for them. */
export interface Signals<F extends boolean = boolean, W extends boolean = boolean, C extends boolean = boolean> {
  /** Gives the producer `flush`. */
  readonly flush: F;
  /** Gives both sides `waitFor` and `waitForAsync`. */
  readonly wait: W;
  /** Gives both sides `close` and `peerClosed`. */
  readonly close: C;
}

export interface FlushCalls {
  /** Discards what is queued. The room is back by the end of the consumer's next call. */
  flush(): void;
}

/** An `AbortSignal`, for programs that have neither the DOM's types nor Node's. */
export interface Abortable {
  throwIfAborted(): void;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

export interface WaitCalls {
  /** Blocks until `available() >= count`. False after the time-out, or once the peer has closed short of `count`. */
  waitFor(count: number, timeoutMs?: number): boolean;
  /** The same without blocking, for a page's main thread. An abort of `signal` rejects it with the reason. */
  waitForAsync(count: number, timeoutMs?: number, signal?: Abortable): Promise<boolean>;
}

export interface CloseCalls {
  /** Says that this side is done, and wakes a waiting peer. What was written before stays readable. */
  close(): void;
  peerClosed(): boolean;
}

/** `Calls` if the option is known to be on. */
type If<Option extends boolean, Calls> = [Option] extends [true] ? Calls : unknown;
/** The calls that the options add to a consumer. */
export type ConsumerSignals<W extends boolean, C extends boolean> = If<W, WaitCalls> & If<C, CloseCalls>;
/** The calls that the options add to a producer. */
export type ProducerSignals<F extends boolean, W extends boolean, C extends boolean> = If<F, FlushCalls> &
  ConsumerSignals<W, C>;

/**
 * A scheme's cursor, with what the signals add to each look and each move.
 *
 * A producer may not move the consumer's index, so `flush` leaves a mark, and the consumer skips to it. The consumer
 * looks for a mark after it has looked for data. If it saw data written after a flush, it therefore sees that flush too,
 * and so it never passes a mark. A mark is thus 0 … capacity frames ahead of the consumer, and positions modulo
 * capacity + 1 name it exactly, after any number of laps. Taking a mark erases it, so none is obeyed twice.
 */
class SignallingCursor implements Cursor {
  isClosed: boolean;

  constructor(
    private readonly plain: Cursor,
    private readonly role: Role,
    private readonly header: Header,
    private readonly options: Signals & { readonly capacity: number },
  ) {
    this.isClosed = options.close && header.words[CLOSED + role] === 1;
  }

  get slot(): number {
    return this.plain.slot;
  }

  available(wanted: number): number {
    const { plain, header, role, options } = this;
    const known = plain.available(wanted);
    if (!options.flush || role === PRODUCER || header.load(MARK) === 0) return known;
    const queued = plain.available(options.capacity);
    // Acquires the latest mark, which is ahead of `queued` if the producer has written and flushed again meanwhile.
    const stale = distance(header.words[positionWord(role)], header.exchange(MARK, 0) - 1, options.capacity + 1);
    if (stale > 0) this.advance(stale);
    return Math.max(0, queued - stale);
  }

  advance(count: number): void {
    const { plain, header, role } = this;
    const { flush, wait, capacity } = this.options;
    if (this.isClosed && role === PRODUCER) throw new Error("The producer has closed. Use another ring.");
    plain.advance(count);
    const wanted = wait ? header.load(WANTED + 1 - role) : 0;
    if (wanted > 0 && capacity - plain.available(capacity) >= wanted) wake(header, WANTED + 1 - role);
    if (flush) header.words[positionWord(role)] = wrap(header.words[positionWord(role)] + count, capacity + 1);
  }
}

/** Attaches a side of a ring with one producer and one consumer, and gives it the calls that the options ask for. */
export function attachSide<S extends { available(): number }>(
  scheme: Scheme,
  role: Role,
  handle: BaseHandle & Partial<Signals> & { readonly capacity: number },
  build: (cursor: Cursor) => S,
): S & Partial<FlushCalls & WaitCalls & CloseCalls> {
  const { flush = false, wait = false, close = false, capacity } = handle;
  const header = new Header(handle);
  const plain = new scheme[role === PRODUCER ? "Producer" : "Consumer"](header, capacity);
  if (!(flush || wait || close)) return build(plain);

  const cursor = new SignallingCursor(plain, role, header, { flush, wait, close, capacity });
  const side: S & Partial<FlushCalls & WaitCalls & CloseCalls> = build(cursor);
  const peer = 1 - role;
  const wakePeer = (): void => {
    if (wait && header.load(WANTED + peer) > 0) wake(header, WANTED + peer);
  };
  // Acquires all that the peer did before it closed.
  const peerClosed = (): boolean => close && header.load(CLOSED + peer) === 1;
  /** Any call of the consumer gives back the room of a flush. */
  const obeyFlush = (): unknown => flush && role === CONSUMER && side.available();

  if (flush && role === PRODUCER) {
    side.flush = () => {
      // Publishes the mark before any later write is published.
      header.store(MARK, header.words[positionWord(role)] + 1);
      // A consumer that slept on would never give the room back.
      wakePeer();
    };
  }
  if (wait) {
    const outcome = (count: number): boolean | undefined => {
      // The flag comes first: a close that is seen here has all of its data in the count below.
      const isLastChance = peerClosed();
      return side.available() >= count || (isLastChance ? false : undefined);
    };
    Object.assign(side, waitCalls(header, WANTED + role, capacity, outcome));
  }
  if (close) {
    side.close = () => {
      obeyFlush();
      cursor.isClosed = true;
      // Publishes the end, after all that this side has written or read.
      header.store(CLOSED + role, 1);
      wakePeer();
    };
    side.peerClosed = () => {
      obeyFlush();
      return peerClosed();
    };
  }
  return side;
}

/** In milliseconds. An AudioWorklet has no `performance`. */
export const now = (): number => (globalThis.performance ?? Date).now();

/** Wakes the side that has said, in `word`, that it waits. */
function wake(header: Header, word: number): void {
  // Changing the word stops a side that has not yet fallen asleep from doing so.
  header.store(word, 0);
  if (header.shared) Atomics.notify(header.words, word);
}

type WaitArguments = [words: Int32Array, word: number, expected: number, timeoutMs: number];

/**
 * One side's waits. `outcome` gives true if `count` is available, false if it never will be, and otherwise undefined.
 *
 * A side that is about to sleep first stores the count it wants, and then looks once more. Its peer first publishes, and
 * then loads that count. Whichever goes second sees the other, so no wake-up is lost, and nobody is notified for nothing.
 */
function waitCalls(
  header: Header,
  word: number,
  capacity: number,
  outcome: (count: number) => boolean | undefined,
): WaitCalls {
  /** Several calls may be pending at once. The side then asks to be woken by any change. */
  let pending = 0;

  /** The steps of a wait. It yields each time that it must sleep, and is told how the sleep ended. */
  function* wait(call: string, count: number, timeoutMs: number): Generator<WaitArguments, boolean, unknown> {
    checkWhole(call, "count", count, 0, capacity);
    checkTimeout(call, timeoutMs);
    let result = outcome(count);
    if (result !== undefined || timeoutMs === 0) return result === true;
    const deadline = now() + timeoutMs;
    pending++;
    try {
      for (let left = timeoutMs; ; ) {
        const wanted = pending > 1 ? 1 : count;
        header.store(word, wanted);
        result = outcome(count);
        if (result !== undefined || left <= 0) return result === true;
        left = (yield [header.words, word, wanted, left]) === "timed-out" ? 0 : deadline - now();
      }
    } finally {
      if (--pending === 0) header.store(word, 0);
    }
  }

  return {
    waitFor(count, timeoutMs = Infinity) {
      const steps = wait("waitFor", count, timeoutMs);
      let step = steps.next();
      try {
        // Nothing can change while the only thread of an unshared ring blocks.
        while (!step.done) step = steps.next(header.shared ? Atomics.wait(...step.value) : "timed-out");
      } finally {
        // `Atomics.wait` throws on a page's main thread and in a worklet.
        steps.return(false);
      }
      return step.value;
    },

    async waitForAsync(count, timeoutMs = Infinity, signal) {
      checkSignal("waitForAsync", signal)?.throwIfAborted();
      const steps = wait("waitForAsync", count, timeoutMs);
      const interrupt = (): void => wake(header, word);
      let step = steps.next();
      signal?.addEventListener("abort", interrupt);
      try {
        while (!step.done) {
          const ending = await sleep(header, step.value);
          signal?.throwIfAborted();
          step = steps.next(ending);
        }
      } finally {
        signal?.removeEventListener("abort", interrupt);
        steps.return(false);
      }
      return step.value;
    },
  };
}

async function sleep({ shared }: Header, given: WaitArguments): Promise<unknown> {
  if (!(shared && Atomics.waitAsync)) return new Promise((resolve) => setTimeout(resolve, POLL_MS));
  // Node ends a thread that has nothing pending but `Atomics.waitAsync`.
  const keepAlive = globalThis.setInterval?.(() => {}, 2 ** 30);
  const result = await Atomics.waitAsync(...given).value;
  globalThis.clearInterval?.(keepAlive);
  return result;
}

// ─── 5. Handles ──────────────────────────────────────────────────────────────────────────────────────────────────────

/** Goes up whenever the meaning of a ring's bytes changes. */
const LAYOUT_VERSION = 1;

/** What every ring's handle has. It is plain data, so it survives `postMessage` and `processorOptions`. */
export interface BaseHandle {
  /** The name of the ring that made it. */
  readonly ring: string;
  readonly version: number;
  /** False if `buffer` is an ordinary ArrayBuffer, for one thread. */
  readonly shared: boolean;
  readonly buffer: ArrayBufferLike;
  /** Where in `buffer` the ring starts, if it was placed in the caller's memory. Otherwise it is all of `buffer`. */
  readonly byteOffset?: number;
}

/** Where a ring's bytes come from. By default they are a new SharedArrayBuffer. */
export interface MemoryOptions {
  /** With false the ring uses an ordinary ArrayBuffer and no atomics, and stays in one thread. */
  readonly shared?: boolean;
  /** A SharedArrayBuffer or a shared `WebAssembly.Memory` to place the ring in. Its `bytesNeeded` are zeroed. */
  readonly memory?: SharedArrayBuffer | { readonly buffer: ArrayBufferLike; grow(pages: number): number };
  /** Where in `memory`, by default 0: a multiple of 8, and for speed of 128. */
  readonly byteOffset?: number;
}

/** What `createRing` takes. */
export interface RingOptions<
  E extends NumericElement = NumericElement,
  F extends boolean = boolean,
  W extends boolean = boolean,
  C extends boolean = boolean,
> extends Partial<Signals<F, W, C>>,
    MemoryOptions {
  /** How many frames the ring must hold: a whole number from 1 to 2^30. */
  readonly capacity: number;
  /** By default `float32`. */
  readonly element?: E;
}

/** A ring, as plain data. Send it to another thread by `postMessage` or in `processorOptions`, and attach there. */
export interface RingHandle<
  E extends NumericElement = "float32",
  F extends boolean = boolean,
  W extends boolean = boolean,
  C extends boolean = boolean,
> extends BaseHandle,
    Signals<F, W, C> {
  readonly element: E;
  /** How many frames the ring really holds. */
  readonly capacity: number;
  readonly channels: number;
}

/** The functions of a ring. `Options` and `Size` are what it adds to the arguments of `createRing` and `resizeRing`. */
export interface Ring<Options = unknown, Size = unknown> {
  /** Makes an empty ring. */
  createRing<
    E extends NumericElement = "float32",
    F extends boolean = false,
    W extends boolean = false,
    C extends boolean = false,
  >(options: RingOptions<E, F, W, C> & Options): RingHandle<NoInfer<E>, NoInfer<F>, NoInfer<W>, NoInfer<C>>;
  /** How many bytes `createRing` takes with these options: a multiple of 128. */
  bytesNeeded(options: RingOptions & Options): number;
  /** The writing side. A ring has one at a time. */
  attachProducer<E extends NumericElement, F extends boolean, W extends boolean, C extends boolean>(
    handle: RingHandle<E, F, W, C>,
  ): Producer<E> & ProducerSignals<F, W, C>;
  /** The reading side. A ring has one at a time. */
  attachConsumer<E extends NumericElement, W extends boolean, C extends boolean>(
    handle: RingHandle<E, boolean, W, C>,
  ): Consumer<E> & ConsumerSignals<W, C>;
  /** An independent ring, in new memory, with the same options and contents. Call it while neither side runs. */
  copyRing<H extends AnyHandle>(handle: H): H;
  /** A copy of another size. Throws if the contents do not fit. Call it while neither side runs. */
  resizeRing<H extends AnyHandle>(handle: H, size: { readonly capacity?: number } & Size): H;
}

type AnyHandle = RingHandle<NumericElement>;
type Size = Pick<AnyHandle, "element" | "capacity" | "channels">;
type AnyOptions = RingOptions & { readonly channels?: number };
type SideClass = new (cursor: Cursor, storage: Storage, capacity: number, channels: number) => Side<NumericElement>;

/** What a ring of several channels does differently. */
interface Framing {
  readonly maxChannels: number;
  readonly Producer: SideClass;
  readonly Consumer: SideClass;
  /** Converts frames of the ring `from` to another number of channels. */
  regroup(samples: NumericArray, from: AnyHandle, channels: number): NumericArray;
}

const STREAM: Framing = { maxChannels: 1, Producer, Consumer, regroup: (samples) => samples };

/** Builds a ring's functions round its index scheme. */
export function defineRing<Functions = Ring>(scheme: Scheme, framing = STREAM): Functions {
  const lengthOf = ({ capacity, channels }: Size): number => (capacity + scheme.spareSlots) * channels;
  const bytesOf = (size: Size): number =>
    HEADER_BYTES + storageBytes(checkElement("createRing", size.element), lengthOf(size));

  function checkSize(call: string, options: AnyOptions): Size {
    checkOptions(call, options);
    const { element = "float32", channels = 1 } = options;
    checkWhole(call, "channels", channels, 1, framing.maxChannels);
    const requested = checkWhole(call, "capacity", options.capacity, 1, Math.floor(MAX_CAPACITY / channels));
    return { element: checkElement(call, element), capacity: scheme.holds(requested), channels };
  }

  function create(call: string, options: AnyOptions): AnyHandle {
    const size = checkSize(call, options);
    return { ...size, ...checkSignals(options), ...createHandle(scheme.name, bytesOf(size), options) };
  }

  function attach(call: string, handle: AnyHandle, role: Role): Side<NumericElement> {
    checkHandle(call, scheme.name, handle, bytesOf);
    const storage = new Storage(handle.element, handle, HEADER_BYTES, lengthOf(handle));
    const Class = role === PRODUCER ? framing.Producer : framing.Consumer;
    return attachSide(scheme, role, handle, (cursor) => new Class(cursor, storage, handle.capacity, handle.channels));
  }

  function copy(call: string, handle: AnyHandle, size: Partial<Size>): AnyHandle {
    checkHandle(call, scheme.name, handle, bytesOf);
    checkOptions(call, size);
    const { capacity = handle.capacity, channels = handle.channels } = size;
    const { byteOffset = 0, ...unplaced } = handle;
    const result = create(call, { ...unplaced, capacity, channels });
    // Reading moves the indices, so it is done on a duplicate.
    const duplicate = { ...unplaced, buffer: handle.buffer.slice(byteOffset, byteOffset + bytesOf(handle)) };
    const consumer = attach(call, duplicate, CONSUMER) as BulkConsumer<NumericElement>;
    const producer = attach(call, result, PRODUCER) as Producer<NumericElement>;
    const queued = consumer.available();
    if (queued > result.capacity) {
      throw new RangeError(mustBe(call, "capacity", `at least the ${queued} queued`, capacity, "Skip some first."));
    }
    consumer.readSlices((slice) => producer.write(framing.regroup(slice, handle, channels)));
    return result;
  }

  return {
    createRing: (options: RingOptions) => create("createRing", options),
    bytesNeeded: (options: RingOptions) => bytesOf(checkSize("bytesNeeded", options)),
    attachProducer: (handle: AnyHandle) => attach("attachProducer", handle, PRODUCER),
    attachConsumer: (handle: AnyHandle) => attach("attachConsumer", handle, CONSUMER),
    copyRing: (handle: AnyHandle) => copy("copyRing", handle, {}),
    resizeRing: (handle: AnyHandle, size: Partial<Size>) => copy("resizeRing", handle, size),
  } as Functions;
}

/** Gives a ring its zeroed memory. Spread the result into a handle, beside the ring's own fields. */
export function createHandle(ring: string, bytes: number, options: MemoryOptions): BaseHandle {
  const { shared = true } = options;
  const handle = { ring, version: LAYOUT_VERSION, shared: checkFlag("createRing", "shared", shared) };
  if (options.memory !== undefined || options.byteOffset !== undefined) return { ...handle, ...place(bytes, options) };
  if (shared && typeof SharedArrayBuffer === "undefined") {
    throw new Error(
      "createRing: no SharedArrayBuffer. Serve the page with Cross-Origin-Opener-Policy: same-origin and " +
        "Cross-Origin-Embedder-Policy: require-corp, or use shared: false.",
    );
  }
  return { ...handle, buffer: new (shared ? SharedArrayBuffer : ArrayBuffer)(bytes) };
}

/** Zeroes `bytes` of the caller's memory, once all is known to be right. */
function place(bytes: number, { memory, byteOffset = 0, shared }: MemoryOptions): Place {
  const call = "createRing";
  const buffer = (classOf(memory) === "WebAssembly.Memory" ? (memory as Place).buffer : memory) as ArrayBufferLike;
  if (classOf(buffer) !== "SharedArrayBuffer") {
    throw new TypeError(
      mustBe(call, "memory", "a SharedArrayBuffer or a WebAssembly.Memory with shared: true", memory),
    );
  }
  if (shared === false) throw new TypeError(mustBe(call, "shared", "true where memory is given", shared));
  checkPlace(call, { buffer, byteOffset }, bytes);
  new Int32Array(buffer, byteOffset, bytes / 4).fill(0);
  return { buffer, byteOffset };
}

function checkPlace(call: string, { buffer, byteOffset }: Place, bytes: number): void {
  const start = checkWhole(call, "byteOffset", byteOffset, 0, Infinity);
  if (start % 8 !== 0) throw new RangeError(mustBe(call, "byteOffset", "a multiple of 8", start));
  if (start + bytes <= buffer.byteLength) return;
  const advice = `The ring takes ${bytes} bytes from byteOffset ${start}: see bytesNeeded.`;
  throw new RangeError(mustBe(call, "the memory's size", `at least ${start + bytes}`, buffer.byteLength, advice));
}

/** Throws unless this version of `ring` made the handle. `bytesOf` gives the size that its fields imply. */
export function checkHandle<H extends BaseHandle>(
  call: string,
  ring: string,
  handle: H,
  bytesOf: (handle: H) => number,
): void {
  const expect = (name: string, expected: string | number, got: unknown, advice: string): void => {
    if (got !== expected) throw new TypeError(mustBe(call, `the handle's ${name}`, expected, got, advice));
  };
  const intact = "Pass what createRing returned.";
  if (typeof handle?.ring !== "string") throw new TypeError(mustBe(call, "handle", "a ring's", handle, intact));
  expect("ring", ring, handle.ring, "Use the same ring on both sides.");
  expect("layout version", LAYOUT_VERSION, handle.version, "Use the same version of ringkit on both sides.");
  expect("buffer", handle.shared ? "SharedArrayBuffer" : "ArrayBuffer", classOf(handle.buffer), intact);
  if (handle.byteOffset === undefined) expect("size in bytes", bytesOf(handle), handle.buffer.byteLength, intact);
  else checkPlace(call, handle, bytesOf(handle));
}

// ─── 6. Arguments ────────────────────────────────────────────────────────────────────────────────────────────────────

/** The most frames that a ring holds, and the most elements: twice this still fits an index of 32 bits. */
export const MAX_CAPACITY = 2 ** 30;

/** The name of a value's class, such as `Float32Array`, whichever realm it comes from. */
function classOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  return Object(value) === value ? classOf(value) : String(value);
}

/** The sentence of every argument error: what was wrong, what was received and what to do. */
export function mustBe(call: string, name: string, expected: string | number, got: unknown, advice = ""): string {
  return `${call}: ${name} must be ${expected}, got ${show(got)}. ${advice}`.trim();
}

export function wrongType(call: string, name: string, type: string, array: unknown): Error {
  return new TypeError(mustBe(call, name, `of type ${type}`, array));
}

function wrongNumber(call: string, name: string, value: unknown, least: number, most: number): Error {
  const isNumber = typeof value === "number";
  const advice = isNumber && value % 1 > 0 ? "Round it up with Math.ceil." : "";
  const message = mustBe(call, name, `a whole number from ${least} to ${most}`, value, advice);
  return isNumber ? new RangeError(message) : new TypeError(message);
}

/** Returns `value` if it is a whole number from `least` to `most`, and throws otherwise. */
export function checkWhole(call: string, name: string, value: unknown, least: number, most: number): number {
  if (Number.isInteger(value) && (value as number) >= least && (value as number) <= most) return value as number;
  throw wrongNumber(call, name, value, least, most);
}

/** Checks an upper bound on a number of frames, which may be Infinity, and cuts it down to `capacity`. */
export function checkLimit(call: string, name: string, value: unknown, capacity: number): number {
  return value === Infinity ? capacity : Math.min(checkWhole(call, name, value, 0, Infinity), capacity);
}

/** Checks `offset` and `count` against an array of `length` frames, and returns the count, by default all the rest. */
export function checkRange(call: string, length: number, offset: number, count: number | undefined): number {
  const rest = offset === 0 ? length : length - checkWhole(call, "offset", offset, 0, length);
  return count === undefined || count === rest ? rest : checkWhole(call, "count", count, 0, rest);
}

/** The frames in an interleaved array of `length` samples. One that is used to its end must end with a whole frame. */
export function checkFrames(call: string, length: number, channels: number, count: number | undefined): number {
  if (count !== undefined || length % channels === 0) return Math.floor(length / channels);
  throw new RangeError(mustBe(call, "the array's length", `whole frames of ${channels} channels`, length));
}

/** The frames in a list with an array for each of `channels` channels. */
export function checkPlanes(
  call: string,
  planes: readonly NumericArray[],
  channels: number,
  type: string,
  advice?: string,
): number {
  if (!Array.isArray(planes) || planes.length !== channels) throw wrongPlanes(call, planes, channels, advice);
  let frames = 0;
  for (let channel = 0; channel < channels; channel++) {
    const plane = planes[channel];
    if (plane?.[Symbol.toStringTag] !== type) throw wrongType(call, "each channel", type, plane);
    if (channel > 0 && plane.length !== frames) throw wrongLength(call, frames, plane.length);
    frames = plane.length;
  }
  return frames;
}

function wrongPlanes(call: string, planes: unknown, channels: number, advice: string | undefined): Error {
  return Array.isArray(planes)
    ? new RangeError(mustBe(call, "the number of channels", channels, planes.length))
    : new TypeError(mustBe(call, "the audio", "a list with an array for each channel", planes, advice));
}

function wrongLength(call: string, expected: number, length: number): Error {
  return new RangeError(mustBe(call, "each channel's length", expected, length));
}

export function checkElement<E extends NumericElement>(call: string, element: E): E {
  const names = Object.keys(ARRAY_TYPES);
  if (names.includes(element)) return element;
  throw new TypeError(mustBe(call, "element", `one of ${names.join(", ")}`, element));
}

/** Checks the size of a ring of bare elements. */
export function checkElements<E extends NumericElement>(
  call: string,
  options: { readonly capacity: number; readonly element?: E },
  most: number,
): { element: E; capacity: number } {
  checkOptions(call, options);
  const { element = "float32" as E, capacity } = options;
  return { element: checkElement(call, element), capacity: checkWhole(call, "capacity", capacity, 1, most) };
}

function checkFlag(call: string, name: string, value: unknown): boolean {
  if (typeof value === "boolean") return value;
  throw new TypeError(mustBe(call, name, "true or false", value));
}

/** Checks the three options, for a handle. */
export function checkSignals({ flush = false, wait = false, close = false }: Partial<Signals>): Signals {
  return {
    flush: checkFlag("createRing", "flush", flush),
    wait: checkFlag("createRing", "wait", wait),
    close: checkFlag("createRing", "close", close),
  };
}

export function checkTimeout(call: string, value: unknown): number {
  if (typeof value === "number" && value >= 0) return value;
  throw new RangeError(mustBe(call, "timeoutMs", "a number from 0 up", value));
}

export function checkSignal<S extends Abortable | undefined>(call: string, signal: S): S {
  if (signal === undefined || typeof signal?.throwIfAborted === "function") return signal;
  throw new TypeError(mustBe(call, "signal", "an AbortSignal", signal));
}

export function checkCallback(call: string, value: unknown): void {
  if (typeof value !== "function") throw new TypeError(mustBe(call, "the callback", "a function", value));
}

/** Checks that the options are an object, and not a bare capacity. */
export function checkOptions(call: string, value: unknown, example = "{ capacity: 1024 }"): void {
  if (Object(value) !== value) throw new TypeError(mustBe(call, "the options", `like ${example}`, value));
}
