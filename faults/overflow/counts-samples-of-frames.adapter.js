import { powerOfTwoFrom } from "./counting-ring.js";
import { overflowFault, UNDIVIDED } from "./kinds.js";

export const fault = overflowFault(UNDIVIDED, "only for three channels");

const queued = (counters) => (Atomics.load(counters, 0) - Atomics.load(counters, 1)) >>> 0;

export default {
  threads: "spsc",
  layout: "interleaved",
  holds: powerOfTwoFrom,
  createRing: ({ capacity, channels }) => ({
    channels,
    counters: new Uint32Array(new SharedArrayBuffer(8)),
    // Wrong: the frames are a power of two, but the counters count samples.
    samples: new Float32Array(new SharedArrayBuffer(4 * powerOfTwoFrom(capacity) * channels)),
  }),
  attachProducer: ({ channels, counters, samples }) => ({
    write(source) {
      const count = Math.min(source.length, samples.length - queued(counters));
      const start = Atomics.load(counters, 0);
      for (let index = 0; index < count; index++) samples[(start + index) % samples.length] = source[index];
      Atomics.add(counters, 0, count);
      return count / channels;
    },
  }),
  attachConsumer: ({ channels, counters, samples }) => ({
    read(target) {
      const count = Math.min(target.length, queued(counters));
      const start = Atomics.load(counters, 1);
      for (let index = 0; index < count; index++) target[index] = samples[(start + index) % samples.length];
      Atomics.add(counters, 1, count);
      return count / channels;
    },
  }),
};
