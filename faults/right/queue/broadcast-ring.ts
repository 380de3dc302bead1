import type { Adapter } from "../../../spec/adapter.js";

export interface BroadcastHandle {
  /** The write index, and then each reader's. They run over two laps, so that full and empty differ. */
  readonly indices: Int32Array;
  readonly data: Int32Array;
}

export const GONE = -1;

/** A right ring with one writer, and readers that each get everything. */
export class BroadcastRing {
  readonly indices: Int32Array;
  readonly data: Int32Array;
  readonly range: number;

  constructor({ indices, data }: BroadcastHandle) {
    [this.indices, this.data, this.range] = [indices, data, 2 * data.length];
  }

  /** How far a reader is behind the writer. Readers count from 1. */
  lag(reader: number): number {
    const index = Atomics.load(this.indices, reader);
    return index === GONE ? 0 : (Atomics.load(this.indices, 0) - index + this.range) % this.range;
  }

  room(): number {
    let most = 0;
    for (let reader = 1; reader < this.indices.length; reader++) most = Math.max(most, this.lag(reader));
    return this.data.length - most;
  }

  write(source: Int32Array): number {
    const [index, count] = [Atomics.load(this.indices, 0), Math.min(source.length, this.room())];
    for (let done = 0; done < count; done++) this.data[(index + done) % this.data.length] = source[done];
    Atomics.store(this.indices, 0, (index + count) % this.range);
    return count;
  }

  read(reader: number, target: Int32Array): number {
    const [index, count] = [Atomics.load(this.indices, reader), Math.min(target.length, this.lag(reader))];
    for (let done = 0; done < count; done++) target[done] = this.data[(index + done) % this.data.length];
    Atomics.store(this.indices, reader, (index + count) % this.range);
    return count;
  }

  leave(reader: number): void {
    Atomics.store(this.indices, reader, GONE);
  }
}

export function broadcastAdapter(Ring: typeof BroadcastRing): Adapter<BroadcastHandle> {
  const shared = (length: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * length));
  return {
    threads: "broadcast",
    element: "int32",
    createRing: ({ capacity, consumers }) => ({ indices: shared(1 + consumers), data: shared(capacity) }),
    attachProducer(handle) {
      const ring = new Ring(handle);
      return { write: (source) => ring.write(source), available: () => ring.room() };
    },
    attachConsumer(handle, index) {
      const [ring, reader] = [new Ring(handle), index + 1];
      return {
        read: (target) => ring.read(reader, target),
        available: () => ring.lag(reader),
        leave: () => ring.leave(reader),
      };
    },
  };
}
