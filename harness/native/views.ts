import { ARRAY_TYPES, type NumericArrayType } from "../../spec/elements.js";
import { showValue } from "../../spec/phrases.js";
import type { SourceLocation } from "../../spec/results.js";
import { type Region, WatchedBuffer } from "../interleave/instrument/buffers.js";
import type { WatchedView } from "../interleave/instrument/observer.js";
import { AtomicNames } from "./atomic-names.js";
import type { NativeHandle, NativeLibrary } from "./library.js";

const UNSIGNED: Readonly<Record<number, NumericArrayType>> = {
  1: Uint8Array,
  2: Uint16Array,
  4: Uint32Array,
  8: BigUint64Array,
};
const WIDTHS = [8, 4, 2, 1];

/** What all the sides of one ring share in the explorer. They are made anew for each run, and this is not. */
interface SharedViews {
  readonly contents: Uint8Array;
  readonly own: Uint8Array;
  readonly byType: Map<NumericArrayType, WatchedView>;
  readonly names: AtomicNames;
  /** The offsets of the words that the runtime's locks use. */
  readonly locks: Set<number>;
}

/** Where Linux puts the heap and the libraries. */
const ADDRESSES = { least: 2n ** 40n, most: 2n ** 47n };

/** An address differs from run to run, and would tell a reader nothing. */
function showWord(value: unknown): string {
  if (typeof value !== "bigint") return showValue(value);
  return value > ADDRESSES.least && value < ADDRESSES.most ? "an address" : String(value);
}

const shared = new WeakMap<SharedArrayBuffer, SharedViews>();

/** A native ring's buffer as the typed views in which the explorer records accesses, and the names of its places. */
export class NativeViews {
  /** What the explorer has chosen that memory holds. */
  readonly contents: Uint8Array;
  readonly #region: Region;
  readonly #shared: SharedViews;
  readonly #elements: NumericArrayType;

  constructor(
    private readonly library: NativeLibrary,
    private readonly handle: NativeHandle,
  ) {
    this.#region = WatchedBuffer.regionOf(handle.memory) as Region;
    const { real } = this.#region;
    if (!shared.has(real)) {
      const own = library.runtime.bytesAt(Number(handle.address), real.byteLength);
      shared.set(real, {
        contents: new Uint8Array(real),
        own,
        byType: new Map(),
        names: new AtomicNames(),
        locks: new Set(),
      });
    }
    this.#shared = shared.get(real) as SharedViews;
    this.contents = this.#shared.contents;
    this.#elements = ARRAY_TYPES[handle.element];
  }

  /** Copies what the ring has written in its own buffer to the explorer's. */
  takeWritten(offset: number, size: number): void {
    const { contents, own } = this.#shared;
    for (let byte = offset; byte < offset + size; byte++) contents[byte] = own[byte];
  }

  forAtomic(size: number): WatchedView {
    return this.#viewAs(UNSIGNED[size]);
  }

  /** Types are not reported, so what has the size of an element, or is a copy of several, is shown as elements. */
  forPlain(offset: number, size: number): WatchedView {
    const fits = (width: number): boolean => (offset | size) % width === 0;
    const elementBytes = this.#elements.BYTES_PER_ELEMENT;
    const isElements = fits(elementBytes) && (size === elementBytes || !WIDTHS.includes(size));
    return this.#viewAs(
      isElements && !this.#isTinyFloat(offset) ? this.#elements : UNSIGNED[WIDTHS.find(fits) as number],
    );
  }

  noteAtomic(offset: number, location: SourceLocation, site: string): void {
    this.#shared.names.noteAtomic(offset, location, site);
  }

  nameLock(offset: number): void {
    this.#shared.locks.add(offset);
  }

  #nameAt(offset: number): string {
    const { names, locks } = this.#shared;
    return names.at(offset) ?? `${locks.has(offset) ? "lock " : ""}${this.#placeName(offset)}`;
  }

  /** No element is that small, so it is an index or a pointer. */
  #isTinyFloat(offset: number): boolean {
    const last = offset + this.#elements.BYTES_PER_ELEMENT - 1;
    return this.handle.element.startsWith("float") && this.contents[last] === 0;
  }

  #viewAs(Type: NumericArrayType): WatchedView {
    const known = this.#shared.byType.get(Type);
    if (known) return known;
    const real = new Type(this.#region.real);
    const width = Type.BYTES_PER_ELEMENT;
    const view: WatchedView = {
      real,
      buffer: this.handle.memory,
      address: this.#region.address,
      width,
      length: real.length,
      showValue: showWord,
      nameOf: (index) => this.#nameAt(index * width),
    };
    this.#shared.byType.set(Type, view);
    return view;
  }

  /** Such as `ring+8`, in the allocation that `ringkit_create` returned, or `block2+4`, in the second that it made. */
  #placeName(offset: number): string {
    const ordinal = new Float64Array(1);
    const start = this.library.runtime.partAt(Number(this.handle.address), offset, ordinal);
    const part = ["system", "allocated", "static", "ring"][ordinal[0] + 3] ?? `block${ordinal[0]}`;
    return `${part}+${offset - start}`;
  }
}
