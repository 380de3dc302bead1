/*
 * A buffer that can grow is watched as a larger one that cannot, with its length in a word at the end. As in ECMAScript,
 * asking for the length is an atomic load of that word, and growing is an atomic update.
 */
import { running } from "./observer.js";

export interface GrowableBuffer extends SharedArrayBuffer {
  readonly growable: boolean;
  readonly maxByteLength: number;
  grow(byteLength: number): void;
}

/** How far growth is followed: to this many times the first length, or to the least, whichever is more. */
const ROOM = { factor: 16, least: 2 ** 17 };
const WIDEST_ELEMENT = 8;

/** The first length of each buffer that has been given room. */
const firstLengths = new WeakMap<SharedArrayBuffer, number>();

/** The memory to watch for a buffer, which is of no other use afterwards. */
export function withRoomToGrow(given: SharedArrayBuffer): SharedArrayBuffer {
  const buffer = given as GrowableBuffer;
  const length = firstLengths.get(buffer) ?? buffer.byteLength;
  if (!buffer.growable || buffer.maxByteLength === length) return buffer;
  const room = Math.min(buffer.maxByteLength, Math.max(ROOM.least, ROOM.factor * length));
  const larger = new SharedArrayBuffer((Math.ceil(room / WIDEST_ELEMENT) + 1) * WIDEST_ELEMENT);
  new Uint8Array(larger).set(new Uint8Array(buffer, 0, length));
  new Int32Array(larger).fill(length, -1);
  firstLengths.set(buffer, length);
  // Nothing else tells which of the views in the handle follow the buffer's length.
  buffer.grow(Math.min(buffer.maxByteLength, length + WIDEST_ELEMENT));
  return larger;
}

export function hasRoomToGrow(buffer: SharedArrayBuffer): boolean {
  return firstLengths.has(buffer);
}

/** Whether a view in the handle was made without a length, and so grows with its buffer. */
export function followsLength({ buffer, byteOffset, byteLength }: ArrayBufferView): boolean {
  return byteOffset + byteLength > (firstLengths.get(buffer as SharedArrayBuffer) ?? Infinity);
}

export function unseen(reason: string): never {
  running.observer?.blind(reason);
  throw new TypeError(`The ring ${reason}.`);
}

/** The length of a buffer that can grow, as one thread sees it. */
export class BufferLength {
  /** What it last saw. A buffer never shrinks. */
  known = 0;

  /** @param word A watched view of the length. */
  constructor(
    private readonly word: Int32Array,
    private readonly most: number,
  ) {}

  /** @param needed It need not look again if it has seen this many bytes. */
  load(needed = Infinity): number {
    if (needed > this.known) this.known = Atomics.load(this.word, 0);
    return this.known;
  }

  grow(wanted: number): void {
    for (let length = this.load(); length !== wanted; length = this.load()) {
      if (wanted < length || wanted > this.most)
        throw new RangeError("SharedArrayBuffer.prototype.grow: Invalid length parameter");
      if (wanted > this.word.byteOffset - Int32Array.BYTES_PER_ELEMENT)
        unseen("grows its shared memory further than can be followed");
      if (Atomics.compareExchange(this.word, 0, length, wanted) === length) return void (this.known = wanted);
    }
  }
}
