import type { Adapter } from "../../../spec/adapter.js";
import type { SliceCallback } from "../../../spec/contract.js";
import { type Calls, consumerOf, producerOf } from "./sides.js";

export const WRITE = 0;
export const READ = 1;

/** A right ring in shared memory with a spare slot, in small methods so that a broken one can override just one. */
export class SharedRing {
  readonly indices: Int32Array;
  readonly data: Float32Array;
  readonly slots: number;

  constructor(buffer: SharedArrayBuffer) {
    this.indices = new Int32Array(buffer, 0, 2);
    this.data = new Float32Array(buffer, 8);
    this.slots = this.data.length;
  }

  index(which: number): number {
    return Atomics.load(this.indices, which);
  }

  advance(which: number, count: number): number {
    Atomics.store(this.indices, which, (this.index(which) + count) % this.slots);
    return count;
  }

  size(): number {
    return (this.index(WRITE) - this.index(READ) + this.slots) % this.slots;
  }

  room(): number {
    return this.slots - 1 - this.size();
  }

  copyIn(slot: number, source: Float32Array, offset: number, count: number): void {
    const first = Math.min(count, this.slots - slot);
    this.data.set(source.subarray(offset, offset + first), slot);
    this.data.set(source.subarray(offset + first, offset + count));
  }

  copyOut(slot: number, target: Float32Array, offset: number, count: number): void {
    const first = Math.min(count, this.slots - slot);
    target.set(this.data.subarray(slot, slot + first), offset);
    target.set(this.data.subarray(0, count - first), offset + first);
  }

  write(source: Float32Array, offset = 0, count = source.length - offset): number {
    const taken = Math.min(count, this.room());
    this.copyIn(this.index(WRITE), source, offset, taken);
    return this.advance(WRITE, taken);
  }

  read(target: Float32Array, offset = 0, count = target.length - offset): number {
    const given = Math.min(count, this.size());
    this.copyOut(this.index(READ), target, offset, given);
    return this.advance(READ, given);
  }

  /** Hands out `count` slots from `slot` on, and returns how many the callback handled. */
  lend(slot: number, count: number, callback: SliceCallback<Float32Array>): number {
    const first = Math.min(count, this.slots - slot);
    const done = first > 0 ? callback(this.data.subarray(slot, slot + first), 0) : 0;
    return done < first || first === count ? done : done + callback(this.data.subarray(0, count - first), done);
  }

  writeSlices(fill: SliceCallback<Float32Array>, max = Infinity): number {
    return this.advance(WRITE, this.lend(this.index(WRITE), Math.min(max, this.room()), fill));
  }

  readSlices(drain: SliceCallback<Float32Array>, max = Infinity): number {
    return this.advance(READ, this.lend(this.index(READ), Math.min(max, this.size()), drain));
  }

  at(index: number): number | undefined {
    return index >= 0 && index < this.size() ? this.data[(this.index(READ) + index) % this.slots] : undefined;
  }

  peek(): number | undefined {
    return this.at(0);
  }

  skip(count: number): number {
    return this.advance(READ, Math.min(count, this.size()));
  }

  clear(): void {
    Atomics.store(this.indices, READ, this.index(WRITE));
  }

  reset(): void {
    this.indices.fill(0);
  }

  isEmpty(): boolean {
    return this.size() === 0;
  }

  isFull(): boolean {
    return this.room() === 0;
  }
}

/** An adapter with `write`, `read` and these other calls. */
export function sharedAdapter(Ring: typeof SharedRing, ...calls: Calls): Adapter<SharedArrayBuffer> {
  return {
    threads: "spsc",
    createRing: ({ capacity }) => new SharedArrayBuffer(8 + 4 * (capacity + 1)),
    attachProducer: (buffer) => producerOf(new Ring(buffer), ["write", ...calls]),
    attachConsumer: (buffer) => consumerOf(new Ring(buffer), ["read", ...calls]),
  };
}
