import type { Adapter } from "../../../spec/adapter.js";
import type { Consumer, Producer } from "../../../spec/contract.js";

export const WRITE = 0;
export const READ = 1;
/** The first of the header's words that a subclass may use. */
export const SPARE = 2;
const HEADER_WORDS = 8;

export type Slices = (slice: Float32Array, doneSoFar: number) => number;

/** A right ring with a spare slot, for one producer and one consumer. Each broken relative overrides one method. */
export class Ring {
  readonly header: Int32Array;
  readonly data: Float32Array;

  constructor(buffer: SharedArrayBuffer) {
    this.header = new Int32Array(buffer, 0, HEADER_WORDS);
    this.data = new Float32Array(buffer, 4 * HEADER_WORDS);
  }

  load(word: number): number {
    return Atomics.load(this.header, word);
  }

  publish(word: number, index: number): void {
    Atomics.store(this.header, word, index % this.data.length);
  }

  queued(): number {
    return (this.load(WRITE) - this.load(READ) + this.data.length) % this.data.length;
  }

  room(): number {
    return this.data.length - 1 - this.queued();
  }

  /** Hands `count` slots from `start` on to `handle`, in one slice or two. */
  visit(start: number, count: number, handle: Slices): number {
    const first = Math.min(count, this.data.length - start);
    const done = first > 0 ? handle(this.data.subarray(start, start + first), 0) : 0;
    return done === first && first < count ? done + handle(this.data.subarray(0, count - first), done) : done;
  }

  copyIn(start: number, source: Float32Array, count: number): void {
    for (let done = 0; done < count; done++) this.data[(start + done) % this.data.length] = source[done];
  }

  copyOut(start: number, target: Float32Array, count: number): void {
    for (let done = 0; done < count; done++) target[done] = this.data[(start + done) % this.data.length];
  }

  /** Moves `count` frames for which there is room. */
  put(start: number, source: Float32Array, count: number): void {
    this.copyIn(start, source, count);
    this.publish(WRITE, start + count);
  }

  /** Moves `count` frames that are there. */
  take(start: number, target: Float32Array, count: number): void {
    this.copyOut(start, target, count);
    this.publish(READ, start + count);
  }

  write(source: Float32Array): number {
    const count = Math.min(source.length, this.room());
    if (count > 0) this.put(this.load(WRITE), source, count);
    return count;
  }

  read(target: Float32Array): number {
    const count = Math.min(target.length, this.queued());
    if (count > 0) this.take(this.load(READ), target, count);
    return count;
  }

  producer(): Producer<number, Float32Array> {
    return { write: (source) => this.write(source), available: () => this.room() };
  }

  consumer(): Consumer<number, Float32Array> {
    return { read: (target) => this.read(target), available: () => this.queued() };
  }
}

export function adapterFor(
  Side: typeof Ring,
  traits: Partial<Adapter<SharedArrayBuffer>> = {},
): Adapter<SharedArrayBuffer> {
  return {
    threads: "spsc",
    createRing: ({ capacity }) => new SharedArrayBuffer(4 * (HEADER_WORDS + capacity + 1)),
    attachProducer: (buffer) => new Side(buffer).producer(),
    attachConsumer: (buffer) => new Side(buffer).consumer(),
    ...traits,
  };
}
