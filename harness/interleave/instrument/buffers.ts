import { running } from "./observer.js";
import { watchView } from "./views.js";

/** A real buffer, and its place in the ring's address space. */
export interface Region {
  readonly real: SharedArrayBuffer;
  readonly address: number;
}

interface GrowableBuffer extends SharedArrayBuffer {
  readonly growable: boolean;
  readonly maxByteLength: number;
  grow(byteLength: number): void;
}

const GROWS = "grows its shared memory";

function unseen(reason: string): never {
  running.observer?.blind(reason);
  throw new TypeError(`The ring ${reason}.`);
}

/**
 * What a ring holds in place of a SharedArrayBuffer. It is not one, so native code that the instrumentation has missed
 * cannot reach the memory unnoticed.
 */
export class WatchedBuffer {
  readonly #region: Region;
  /** The ring's own buffer, of which the region is a copy that cannot grow. */
  readonly #original: GrowableBuffer;

  constructor(region: Region, original: SharedArrayBuffer) {
    this.#region = region;
    this.#original = original as GrowableBuffer;
  }

  static regionOf(value: unknown): Region | undefined {
    return typeof value === "object" && value !== null && #region in value ? value.#region : undefined;
  }

  get byteLength(): number {
    return this.#region.real.byteLength;
  }

  get maxByteLength(): number {
    return this.#original.maxByteLength;
  }

  get growable(): boolean {
    return this.#original.growable;
  }

  slice(from?: number, to?: number): SharedArrayBuffer {
    const bytes = watchView(new Uint8Array(this.#region.real), this, this.#region).subarray(from, to);
    const copy = new SharedArrayBuffer(bytes.length);
    new Uint8Array(copy).set(bytes);
    return copy;
  }

  /** Whatever would not make it larger is left to the real buffer, to ignore or to refuse. */
  grow(byteLength: number): void {
    const wanted = Math.trunc(+byteLength);
    if (!this.growable) throw new TypeError("SharedArrayBuffer.prototype.grow: this buffer is not growable");
    if (wanted > this.byteLength && wanted <= this.maxByteLength) unseen(GROWS);
    this.#original.grow(wanted);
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
    return unseen(GROWS);
  }
}

function disguise(standIn: { prototype: object }, original: { prototype: object }): void {
  Object.setPrototypeOf(standIn.prototype, original.prototype);
  Reflect.deleteProperty(standIn.prototype, "constructor");
}

disguise(WatchedBuffer, SharedArrayBuffer);
disguise(WatchedWasmMemory, WebAssembly.Memory);
