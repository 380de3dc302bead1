import { BufferLength, type GrowableBuffer, hasRoomToGrow, unseen } from "./growth.js";
import { watchView } from "./views.js";

/** A real buffer, and its place in the ring's address space. */
export interface Region {
  readonly real: SharedArrayBuffer;
  readonly address: number;
}

/**
 * What a ring holds in place of a SharedArrayBuffer. It is not one, so native code that the instrumentation has missed
 * cannot reach the memory unnoticed.
 */
export class WatchedBuffer {
  readonly #region: Region;
  /** The ring's own buffer, of which the region is a copy. */
  readonly #original: GrowableBuffer;
  /** Only for one that can still grow. */
  readonly #length: BufferLength | undefined;

  constructor(region: Region, original: SharedArrayBuffer) {
    this.#region = region;
    this.#original = original as GrowableBuffer;
    if (!hasRoomToGrow(original)) return;
    const word = new Int32Array(region.real, region.real.byteLength - Int32Array.BYTES_PER_ELEMENT);
    this.#length = new BufferLength(watchView(word, this, region, "byteLength"), this.maxByteLength);
  }

  static regionOf(value: unknown): Region | undefined {
    return typeof value === "object" && value !== null && #region in value ? value.#region : undefined;
  }

  /**
   * Watches a real view of a watched buffer's region.
   * @param followsLength It was made without a length.
   */
  static watch<V extends ArrayBufferView>(buffer: WatchedBuffer, real: V, followsLength: boolean, label?: string): V {
    return watchView(real, buffer, buffer.#region, label, followsLength ? buffer.#length : undefined);
  }

  /** The region has room that the buffer does not have yet, so its own views do not refuse that. */
  static checkReach(buffer: WatchedBuffer, end: number): void {
    if (end > (buffer.#length?.load(end) ?? end)) throw new RangeError("The view is outside the bounds of the buffer");
  }

  get byteLength(): number {
    return this.#length?.load() ?? this.#region.real.byteLength;
  }

  get maxByteLength(): number {
    return this.#original.maxByteLength;
  }

  get growable(): boolean {
    return this.#original.growable;
  }

  slice(from?: number, to?: number): SharedArrayBuffer {
    const bytes = watchView(new Uint8Array(this.#region.real, 0, this.byteLength), this, this.#region).subarray(
      from,
      to,
    );
    const copy = new SharedArrayBuffer(bytes.length);
    new Uint8Array(copy).set(bytes);
    return copy;
  }

  grow(byteLength: number): void {
    if (this.#length) this.#length.grow(Math.trunc(+byteLength) || 0);
    else if (!this.growable) throw new TypeError("SharedArrayBuffer.prototype.grow: this buffer is not growable");
    else this.#original.grow(byteLength);
  }

  /** A typed-array constructor that is not instrumented asks for this, and would go on to make an empty array. */
  get [Symbol.iterator](): never {
    return unseen("makes a view with a constructor from another realm");
  }
}

/** What a ring holds in place of a shared WebAssembly.Memory. */
export class WatchedWasmMemory {
  constructor(private readonly watched: WatchedBuffer) {}

  get buffer(): WatchedBuffer {
    return this.watched;
  }

  grow(): never {
    return unseen("grows its shared memory by WebAssembly");
  }
}

function disguise(standIn: { prototype: object }, original: { prototype: object }): void {
  Object.setPrototypeOf(standIn.prototype, original.prototype);
  Reflect.deleteProperty(standIn.prototype, "constructor");
}

disguise(WatchedBuffer, SharedArrayBuffer);
disguise(WatchedWasmMemory, WebAssembly.Memory);
