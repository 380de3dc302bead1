import type { Adapter } from "../../spec/adapter.js";

/** A byte ring that shows nothing of how it counts. */
export class PrivateRing {
  readonly #bytes: Uint8Array;
  #written = 0;
  #read = 0;

  constructor(
    capacity: number,
    private readonly next: (counter: number, count: number) => number,
  ) {
    this.#bytes = new Uint8Array(capacity);
  }

  get size(): number {
    return (this.#written - this.#read) >>> 0;
  }

  write(source: Uint8Array): number {
    const count = Math.min(source.length, this.#bytes.length - this.size);
    const slot = this.#written % this.#bytes.length;
    const first = Math.min(count, this.#bytes.length - slot);
    this.#bytes.set(source.subarray(0, first), slot);
    this.#bytes.set(source.subarray(first, count));
    this.#written = this.next(this.#written, count);
    return count;
  }

  read(target: Uint8Array): number {
    const count = Math.min(target.length, this.size);
    const slot = this.#read % this.#bytes.length;
    const first = Math.min(count, this.#bytes.length - slot);
    target.set(this.#bytes.subarray(slot, slot + first));
    target.set(this.#bytes.subarray(0, count - first), first);
    this.#read = this.next(this.#read, count);
    return count;
  }
}

/** @param next A counter, moved on by a count. */
export function privateRing(next: (counter: number, count: number) => number): Adapter<PrivateRing> {
  return {
    threads: "none",
    element: "uint8",
    createRing: ({ capacity }) => new PrivateRing(capacity, next),
    attachProducer: (ring) => ({ write: (source) => ring.write(source) }),
    attachConsumer: (ring) => ({ read: (target) => ring.read(target), available: () => ring.size }),
  };
}
