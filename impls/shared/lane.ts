import type { NumericArray } from "../../spec/elements.js";
import { mustBe } from "./arguments.js";
import { wrap } from "./cursor.js";
import { arrayType, type ElementArrays, type ElementValue, type NumericElement } from "./elements.js";
import { type Loop, loopFor } from "./loops.js";
import { type Relay, relayIn, type Tiles, tile } from "./tiles.js";
import { CACHE_LINE_BYTES, LARGEST_TILE, LEAST_SET, SMALLEST_TILE, WARM_UP_WRITES } from "./tuning.js";

/** Private memory for copies on their way. All the lanes of one element type in a thread share it. */
interface Stage {
  readonly array: NumericArray;
  readonly tiles: Tiles;
  /** By how many elements they start past a multiple of 8 bytes. */
  readonly relays: readonly Relay[];
}

const stages: Partial<Record<NumericElement, Stage>> = {};

function createStage(element: NumericElement): Stage {
  const array = new (arrayType(element))(LARGEST_TILE + SMALLEST_TILE);
  const relays = Array.from({ length: 8 / array.BYTES_PER_ELEMENT }, (_, shift) => relayIn(array, shift));
  return { array, tiles: tile(array, loopFor(element)), relays };
}

/** The bytes to reserve for a lane of `length` elements: whole pairs of cache lines. */
export function laneBytes(element: NumericElement, length: number): number {
  return Math.ceil((length * arrayType(element).BYTES_PER_ELEMENT) / 128) * 128;
}

/**
 * One side's access to a circular run of elements: a whole stream, or one channel of a planar ring. Copies wrap at its
 * end, touch only the slots that they name, and allocate nothing once warm. They trust their arguments.
 */
export class Lane<E extends NumericElement = NumericElement> {
  declare readonly element: E;
  declare readonly storage: ElementArrays[E];
  declare readonly length: number;
  /** Whether the elements are bigints. */
  declare readonly isBig: boolean;
  readonly #className: string;
  readonly #loop: Loop;
  readonly #elementBytes: number;
  readonly #zero: NumericArray;
  #stage!: Stage;
  #tiles: Tiles | undefined;
  #warmUp = WARM_UP_WRITES;
  /** Long arrays that were written from in parts: null after one such write, and tiled at the second. */
  readonly #sources = new WeakMap<NumericArray, { length: number; tiles: Tiles } | null>();

  /** `byteOffset` is a multiple of 8. */
  constructor(element: E, buffer: ArrayBufferLike, byteOffset: number, length: number) {
    const type = arrayType(element);
    this.storage = new type(buffer, byteOffset, length) as ElementArrays[E];
    this.length = length;
    this.isBig = element.startsWith("big");
    this.element = element;
    this.#className = type.name;
    this.#zero = new type(1);
    this.#loop = loopFor(element);
    this.#elementBytes = type.BYTES_PER_ELEMENT;
    if (length >= SMALLEST_TILE) this.#stage = stages[element] ??= createStage(element);
  }

  /** The length of a caller's array. Throws unless it is of this lane's type. */
  lengthOf(call: string, array: ElementArrays[E]): number {
    if (array?.[Symbol.toStringTag] === this.#className) return array.length;
    throw new TypeError(mustBe(call, "the array", `of type ${this.#className}`, array));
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
    if (this.#warmUp > 0) this.#learn(source, count);
    const first = Math.min(count, this.length - slot);
    if (first < LEAST_SET) this.#loop(this.storage, slot, source, offset, first);
    else this.#runIn(slot, source, offset, first);
    if (count > first) this.#runIn(0, source, offset + first, count - first);
  }

  copyOut(slot: number, target: ElementArrays[E], offset: number, count: number): void {
    this.touchScratch();
    const first = Math.min(count, this.length - slot);
    this.#runOut(slot, target, offset, first);
    if (count > first) this.#runOut(0, target, offset + first, count - first);
  }

  /**
   * For a producer: writes to each cache line of `count` free slots. That faults their pages in, and takes the lines
   * from the consumer's core all at once.
   */
  touchFree(slot: number, count: number): void {
    for (let done = 0; done < count; done += CACHE_LINE_BYTES / this.#elementBytes) {
      this.#loop(this.storage, wrap(slot + done, this.length), this.#zero, 0, 1);
    }
  }

  /** For a consumer: allocates the views that `copyOut` works with, which its first call would otherwise do. */
  touchScratch(): void {
    this.#tiles ??= tile(this.storage, this.#loop);
  }

  #learn(source: NumericArray, count: number): void {
    this.#warmUp--;
    const { length } = source;
    const known = this.#sources.get(source);
    if (known || count < SMALLEST_TILE || count === length) return;
    this.#sources.set(source, known === null ? { length, tiles: tile(source, this.#loop) } : null);
  }

  /** Whether a slot and an element of an array have the same address modulo 8. */
  #inStep(slot: number, array: NumericArray, index: number): boolean {
    return (((slot - index) * this.#elementBytes - array.byteOffset) & 7) === 0;
  }

  #runIn(slot: number, source: NumericArray, offset: number, count: number): void {
    const { storage } = this;
    const { length } = source;
    if (count === length && this.#inStep(slot, source, 0)) return storage.set(source as never, slot);
    if (count >= SMALLEST_TILE) {
      const { array, tiles, relays } = this.#stage;
      const stepMask = relays.length - 1;
      const known = this.#sources.get(source);
      // An array on a resizable buffer may have outgrown its tiles.
      if (known?.length === length) {
        const relay = this.#inStep(slot, source, offset) ? undefined : relays[(slot - offset) & stepMask];
        return known.tiles(storage, slot, offset, count, relay);
      }
      // A private copy of the whole source costs little, and can be placed so that the stage's tiles are in step.
      if (count >= 2 * SMALLEST_TILE && length <= Math.min(LARGEST_TILE, 4 * count)) {
        const shift = (-offset - (-slot & stepMask)) & (SMALLEST_TILE - 1);
        array.set(source as never, shift);
        return tiles(storage, slot, shift + offset, count);
      }
    }
    this.#loop(storage, slot, source, offset, count);
  }

  #runOut(slot: number, target: NumericArray, offset: number, count: number): void {
    if (count < SMALLEST_TILE) return this.#loop(target, offset, this.storage, slot, count);
    const relay = this.#inStep(slot, target, offset) ? undefined : this.#stage.relays[0];
    (this.#tiles as Tiles)(target, offset, slot, count, relay);
  }
}
