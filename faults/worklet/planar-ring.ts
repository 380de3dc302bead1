import type { Adapter } from "../../spec/adapter.js";

export interface Handle {
  /** The write index, and the read index. */
  readonly indices: Int32Array;
  readonly planes: Float32Array[];
}

/** A right planar ring with a spare slot. The rings beside it each spoil one thing. */
export class PlanarRing {
  protected readonly indices: Int32Array;
  protected readonly planes: Float32Array[];
  protected readonly slots: number;

  constructor({ indices, planes }: Handle) {
    this.indices = indices;
    this.planes = planes;
    this.slots = planes[0].length;
  }

  write(source: Float32Array[]): number {
    const start = Atomics.load(this.indices, 0);
    const count = Math.min(source[0].length, this.slots - 1 - this.queued());
    this.planes.forEach((plane, channel) => {
      for (let frame = 0; frame < count; frame++) plane[(start + frame) % this.slots] = source[channel][frame];
    });
    Atomics.store(this.indices, 0, (start + count) % this.slots);
    return count;
  }

  read(target: Float32Array[]): number {
    const start = Atomics.load(this.indices, 1);
    const count = Math.min(target[0].length, this.queued());
    this.planes.forEach((plane, channel) => {
      for (let frame = 0; frame < count; frame++) target[channel][frame] = plane[(start + frame) % this.slots];
    });
    Atomics.store(this.indices, 1, (start + count) % this.slots);
    return count;
  }

  protected queued(): number {
    return (Atomics.load(this.indices, 0) - Atomics.load(this.indices, 1) + this.slots) % this.slots;
  }
}

export function adapterFor(Ring: typeof PlanarRing): Adapter<Handle> {
  return {
    threads: "spsc",
    layout: "planar",
    createRing: ({ capacity, channels }) => ({
      indices: new Int32Array(new SharedArrayBuffer(8)),
      planes: Array.from({ length: channels }, () => new Float32Array(new SharedArrayBuffer(4 * (capacity + 1)))),
    }),
    attachProducer(handle) {
      const ring = new Ring(handle);
      return { write: (source) => ring.write(source) };
    },
    attachConsumer(handle) {
      const ring = new Ring(handle);
      return { read: (target) => ring.read(target) };
    },
  };
}
