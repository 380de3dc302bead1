import type { Adapter } from "../../spec/adapter.js";

export const WRITTEN = 0;
export const READ = 1;

/** One side's access to the two counters. */
export interface Counters {
  load(which: number): number;
  store(which: number, value: number): void;
}

/** How a ring counts. Everything else about it is right. */
export interface Counting {
  /** Opens a header of 16 bytes. */
  open(header: SharedArrayBuffer): Counters;
  /** Where both counters start. */
  start?: number;
  holds?(requested: number): number;
  slots?(capacity: number): number;
  /** How many samples lie between the counters. */
  distance(written: number, read: number, slots: number): number;
  slotOf(counter: number, slots: number): number;
}

export interface Handle {
  header: SharedArrayBuffer;
  samples: Float32Array;
  capacity: number;
}

export function powerOfTwoFrom(least: number): number {
  return 2 ** Math.ceil(Math.log2(least));
}

/** Counters in an integer array, which cuts what is stored to its width. */
export function atomically(Type: new (buffer: SharedArrayBuffer) => ArrayBufferView): Counting["open"] {
  return (header) => {
    const words = new Type(header) as Int32Array;
    return { load: (which) => Atomics.load(words, which), store: (which, value) => Atomics.store(words, which, value) };
  };
}

/** A float ring on two counters, which copies in bulk. */
export function countingRing(counting: Counting): Adapter<Handle> {
  const {
    open,
    distance,
    slotOf,
    start = 0,
    holds = (requested) => requested,
    slots = (capacity) => capacity,
  } = counting;
  const sizeOf = (counters: Counters, { length }: Float32Array): number =>
    distance(counters.load(WRITTEN), counters.load(READ), length);
  return {
    threads: "spsc",
    holds,
    createRing(request) {
      const header = new SharedArrayBuffer(16);
      const capacity = holds(request.capacity);
      for (const which of [WRITTEN, READ]) open(header).store(which, start);
      return { header, capacity, samples: new Float32Array(new SharedArrayBuffer(4 * slots(capacity))) };
    },
    attachProducer({ header, samples, capacity }) {
      const counters = open(header);
      return {
        available: () => capacity - sizeOf(counters, samples),
        write(source: Float32Array) {
          const count = Math.min(source.length, capacity - sizeOf(counters, samples));
          const written = counters.load(WRITTEN);
          const slot = slotOf(written, samples.length);
          const first = Math.min(count, samples.length - slot);
          samples.set(source.subarray(0, first), slot);
          samples.set(source.subarray(first, count));
          counters.store(WRITTEN, written + count);
          return count;
        },
      };
    },
    attachConsumer({ header, samples }) {
      const counters = open(header);
      return {
        available: () => sizeOf(counters, samples),
        read(target: Float32Array) {
          const count = Math.min(target.length, sizeOf(counters, samples));
          const read = counters.load(READ);
          const slot = slotOf(read, samples.length);
          const first = Math.min(count, samples.length - slot);
          target.set(samples.subarray(slot, slot + first));
          target.set(samples.subarray(0, count - first), first);
          counters.store(READ, read + count);
          return count;
        },
      };
    },
  };
}
