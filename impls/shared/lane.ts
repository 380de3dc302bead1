import { classOf, mustBe } from "./arguments.js";
import { arrayType, type ElementArrays, type ElementValue, type NumericElement } from "./elements.js";

const PAGE_BYTES = 4096;
const SCRATCH_BYTES = 128;

/** The bytes to reserve for a lane of `length` elements that `readers` threads may copy out of at once. */
export function laneBytes(element: NumericElement, length: number, readers = 1): number {
  return Math.ceil((length * arrayType(element).BYTES_PER_ELEMENT) / 128) * 128 + readers * SCRATCH_BYTES;
}

/**
 * One side's access to a circular run of elements: a whole stream, or one channel of a planar ring. Copies wrap at its
 * end, touch only the slots that they name, and allocate nothing. They trust their arguments.
 */
export class Lane<E extends NumericElement = NumericElement> {
  readonly storage: ElementArrays[E];
  readonly length: number;
  /** Whether the elements are bigints. */
  readonly isBig: boolean;
  readonly #type: ReturnType<typeof arrayType>;

  /** `byteOffset` is a multiple of 8. `reader` tells apart the threads that copy out at the same time. */
  constructor(element: E, buffer: ArrayBufferLike, byteOffset: number, length: number, _reader = 0) {
    this.#type = arrayType(element);
    this.storage = new this.#type(buffer, byteOffset, length) as ElementArrays[E];
    this.length = length;
    this.isBig = element.startsWith("big");
  }

  /** The length of a caller's array. Throws unless it is of this lane's type. */
  lengthOf(call: string, array: ElementArrays[E]): number {
    if (array instanceof this.#type || classOf(array) === classOf(this.storage)) return array.length;
    throw new TypeError(mustBe(call, "the array", `of type ${classOf(this.storage)}`, array));
  }

  /** A private array of this lane's type. */
  allocate(length: number): ElementArrays[E] {
    return new this.#type(length) as ElementArrays[E];
  }

  get(slot: number): ElementValue<E> {
    return this.storage[slot] as ElementValue<E>;
  }

  set(slot: number, value: ElementValue<E>): void {
    this.storage[slot] = value;
  }

  /** A view of `count` slots that do not pass the end. */
  view(slot: number, count: number): ElementArrays[E] {
    return this.storage.subarray(slot, slot + count) as ElementArrays[E];
  }

  copyIn(slot: number, source: ElementArrays[E], offset: number, count: number): void {
    for (let index = 0; index < count; index++) this.storage[(slot + index) % this.length] = source[offset + index];
  }

  copyOut(slot: number, target: ElementArrays[E], offset: number, count: number): void {
    for (let index = 0; index < count; index++) target[offset + index] = this.storage[(slot + index) % this.length];
  }

  /** For a producer: faults in the pages of `count` free slots, by writing to them. The rest were written before. */
  touchFree(slot: number, count: number): void {
    const step = PAGE_BYTES / this.storage.BYTES_PER_ELEMENT;
    const first = Math.min(count, this.length - slot);
    for (const run of [this.view(slot, first), this.view(0, count - first)]) {
      for (let index = 0; index < run.length; index += step) run.copyWithin(index, 0, 1);
      run.copyWithin(-1, 0, 1);
    }
  }

  /** For a consumer: faults in the memory that `copyOut` works in. */
  touchScratch(): void {}
}
