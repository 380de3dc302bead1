import { powerOfTwoFrom } from "./counting-ring.js";

/** Where a side keeps its own counter. `next` moves it on by one. */
export function inClosure(next, start = 0) {
  let counter = start;
  return { get: () => counter, step: () => (counter = next(counter)) };
}

export const inPrivateField = (next) =>
  new (class {
    #counter = 0;
    get = () => this.#counter;
    step = () => (this.#counter = next(this.#counter));
  })();

const counters = new WeakMap();

export function inWeakMap(next) {
  const own = { get: () => counters.get(own), step: () => counters.set(own, next(counters.get(own))).get(own) };
  counters.set(own, 0);
  return own;
}

/** Each side keeps its counter to itself, and publishes it with `Atomics.store`. It never reads its own back. */
export function publishingRing({ keep, slotOf, holds = powerOfTwoFrom }) {
  const low = (counter) => (typeof counter === "bigint" ? Number(BigInt.asIntN(32, counter)) : counter);
  return {
    threads: "spsc",
    holds,
    createRing: ({ capacity }) => ({
      ends: new Int32Array(new SharedArrayBuffer(8)),
      samples: new Float32Array(new SharedArrayBuffer(4 * holds(capacity))),
    }),
    attachProducer({ ends, samples }) {
      const written = keep();
      return {
        push(value) {
          if (((low(written.get()) - Atomics.load(ends, 1)) | 0) === samples.length) return false;
          samples[slotOf(written.get(), samples.length)] = value;
          Atomics.store(ends, 0, low(written.step()));
          return true;
        },
      };
    },
    attachConsumer({ ends, samples }) {
      const read = keep();
      return {
        pop() {
          if (Atomics.load(ends, 0) === (low(read.get()) | 0)) return undefined;
          const value = samples[slotOf(read.get(), samples.length)];
          Atomics.store(ends, 1, low(read.step()));
          return value;
        },
      };
    },
  };
}

export const signed = (counter) => (counter + 1) | 0;
export const unsigned = (counter) => (counter + 1) >>> 0;
export const masked = (counter, slots) => counter & (slots - 1);
export const remainder = (counter, slots) => counter % slots;
