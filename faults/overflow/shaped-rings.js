/* Rings of each shape, on two signed counters. `slotOf` finds a counter's slot, and is all that can be wrong. */
import { powerOfTwoFrom } from "./counting-ring.js";

const [WRITTEN, READ] = [0, 1];
const sizeOf = (ends) => (Atomics.load(ends, WRITTEN) - Atomics.load(ends, READ)) | 0;

const SHARED = {
  threads: "spsc",
  element: "int32",
  holds: powerOfTwoFrom,
  createRing: ({ capacity }) => ({
    ends: new Int32Array(new SharedArrayBuffer(8)),
    samples: new Int32Array(new SharedArrayBuffer(4 * powerOfTwoFrom(capacity))),
  }),
};

function put({ ends, samples }, slotOf, values) {
  const written = Atomics.load(ends, WRITTEN);
  for (let at = 0; at < values.length; at++) samples[slotOf((written + at) | 0, samples.length)] = values[at];
  Atomics.store(ends, WRITTEN, written + values.length);
  return values.length;
}

function take({ ends, samples }, slotOf) {
  if (sizeOf(ends) === 0) return undefined;
  const read = Atomics.load(ends, READ);
  const value = samples[slotOf(read, samples.length)];
  Atomics.store(ends, READ, read + 1);
  return value;
}

export const blockingRing = (slotOf) => ({
  ...SHARED,
  whenFull: "block",
  whenShort: "block",
  attachProducer: (ring) => ({
    push(value) {
      const whenFull = (Atomics.load(ring.ends, WRITTEN) - ring.samples.length) | 0;
      while (Atomics.load(ring.ends, READ) === whenFull) Atomics.wait(ring.ends, READ, whenFull);
      put(ring, slotOf, [value]);
      Atomics.notify(ring.ends, WRITTEN);
      return true;
    },
  }),
  attachConsumer: (ring) => ({
    pop() {
      const read = Atomics.load(ring.ends, READ);
      while (Atomics.load(ring.ends, WRITTEN) === read) Atomics.wait(ring.ends, WRITTEN, read);
      const value = take(ring, slotOf);
      Atomics.notify(ring.ends, READ);
      return value;
    },
  }),
});

export const promisingRing = (slotOf) => ({
  ...SHARED,
  attachProducer: (ring) => ({
    push: async (value) => sizeOf(ring.ends) < ring.samples.length && put(ring, slotOf, [value]) === 1,
  }),
  attachConsumer: (ring) => ({ pop: async () => take(ring, slotOf) }),
});

export const pipeRing = (slotOf) => ({
  ...SHARED,
  whenFull: "pipe",
  attachProducer: (ring) => ({
    write(source) {
      const room = ring.samples.length - sizeOf(ring.ends);
      const isRefused = source.length > room && source.length <= ring.samples.length;
      return isRefused ? 0 : put(ring, slotOf, source.subarray(0, room));
    },
  }),
  attachConsumer: (ring) => ({ pop: () => take(ring, slotOf) }),
});

/** Whoever moves the read counter on owns the oldest element: the consumer to keep it, the producer to lose it. */
export const lossyRing = (slotOf) => ({
  ...SHARED,
  whenFull: "overwrite",
  attachProducer: (ring) => ({
    push(value) {
      const whenFull = (Atomics.load(ring.ends, WRITTEN) - ring.samples.length) | 0;
      Atomics.compareExchange(ring.ends, READ, whenFull, whenFull + 1);
      return put(ring, slotOf, [value]) === 1;
    },
  }),
  attachConsumer: ({ ends, samples }) => ({
    pop() {
      for (let read = Atomics.load(ends, READ); read !== Atomics.load(ends, WRITTEN); read = Atomics.load(ends, READ)) {
        const value = samples[slotOf(read, samples.length)];
        if (Atomics.compareExchange(ends, READ, read, read + 1) === read) return value;
      }
      return undefined;
    },
  }),
});

/** @param slotWhenGrowing Finds the slots while the elements move to a larger array. */
export const growingRing = (slotWhenGrowing) => ({
  threads: "none",
  element: "any",
  whenFull: "grow",
  createRing: () => ({ items: new Array(16).fill(undefined), head: 0, tail: 0 }),
  attachProducer: (queue) => ({
    push(value) {
      const { items, head } = queue;
      if (((queue.tail - head) | 0) === items.length) {
        const moved = items.map((_, at) => items[slotWhenGrowing((head + at) | 0, items.length)]);
        Object.assign(queue, { items: [...moved, ...items.fill(undefined)], head: 0, tail: items.length });
      }
      queue.items[queue.tail & (queue.items.length - 1)] = value;
      queue.tail = (queue.tail + 1) | 0;
      return true;
    },
  }),
  attachConsumer: (queue) => ({
    pop() {
      if (queue.head === queue.tail) return undefined;
      const slot = queue.head & (queue.items.length - 1);
      const value = queue.items[slot];
      queue.items[slot] = undefined;
      queue.head = (queue.head + 1) | 0;
      return value;
    },
  }),
});

/** A queue that files each element under its count. */
export const keyedQueue = (next, isEmpty) => ({
  threads: "none",
  element: "any",
  whenFull: "grow",
  createRing: () => ({ items: new Map(), head: 0, tail: 0 }),
  attachProducer: (queue) => ({
    push(value) {
      queue.items.set(queue.tail, value);
      queue.tail = next(queue.tail);
      return true;
    },
  }),
  attachConsumer: (queue) => ({
    pop() {
      if (isEmpty(queue)) return undefined;
      const value = queue.items.get(queue.head);
      queue.items.delete(queue.head);
      queue.head = next(queue.head);
      return value;
    },
  }),
});
