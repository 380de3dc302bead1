import type { Adapter } from "../../../spec/adapter.js";

export const HEADER = 4;
export const WRITE = 0;
export const READ = 1;

/** A right message ring in shared memory. A header or a body may be split at the end of storage. */
export class ByteRing {
  readonly indices: Int32Array;
  readonly bytes: Uint8Array;

  constructor(buffer: SharedArrayBuffer) {
    this.indices = new Int32Array(buffer, 0, 2);
    this.bytes = new Uint8Array(buffer, 8);
  }

  used(): number {
    const { length } = this.bytes;
    return (Atomics.load(this.indices, WRITE) - Atomics.load(this.indices, READ) + length) % length;
  }

  fits(length: number): boolean {
    return HEADER + length < this.bytes.length - this.used();
  }

  put(position: number, source: Uint8Array): void {
    const start = position % this.bytes.length;
    const first = Math.min(source.length, this.bytes.length - start);
    this.bytes.set(source.subarray(0, first), start);
    this.bytes.set(source.subarray(first));
  }

  get(position: number, length: number): Uint8Array {
    const start = position % this.bytes.length;
    const first = Math.min(length, this.bytes.length - start);
    const target = new Uint8Array(length);
    target.set(this.bytes.subarray(start, start + first));
    target.set(this.bytes.subarray(0, length - first), first);
    return target;
  }

  putLength(position: number, length: number): void {
    this.put(position, new Uint8Array(Uint32Array.of(length).buffer));
  }

  getLength(position: number): number {
    return new Uint32Array(this.get(position, HEADER).buffer)[0];
  }

  push(message: Uint8Array): boolean {
    if (!this.fits(message.length)) return false;
    const position = Atomics.load(this.indices, WRITE);
    this.putLength(position, message.length);
    this.put(position + HEADER, message);
    Atomics.store(this.indices, WRITE, (position + HEADER + message.length) % this.bytes.length);
    return true;
  }

  peek(): Uint8Array | undefined {
    if (this.used() === 0) return undefined;
    const position = Atomics.load(this.indices, READ);
    return this.get(position + HEADER, Math.min(this.getLength(position), this.bytes.length));
  }

  pop(): Uint8Array | undefined {
    const message = this.peek();
    if (!message) return undefined;
    Atomics.store(this.indices, READ, (Atomics.load(this.indices, READ) + HEADER + message.length) % this.bytes.length);
    return message;
  }
}

export function byteAdapter(Ring: typeof ByteRing): Adapter<SharedArrayBuffer> {
  return {
    threads: "spsc",
    layout: "messages",
    maxMessage: (capacity) => capacity - HEADER - 1,
    createRing: ({ capacity }) => new SharedArrayBuffer(8 + capacity),
    attachProducer(buffer) {
      const ring = new Ring(buffer);
      return { push: (message) => ring.push(message) };
    },
    attachConsumer(buffer) {
      const ring = new Ring(buffer);
      return { pop: () => ring.pop(), peek: () => ring.peek(), available: () => ring.used() };
    },
  };
}
