import { powerOfTwoFrom } from "./counting-ring.js";
import { overflowFault, SIGNED } from "./kinds.js";

export const fault = overflowFault(SIGNED, "only in `at`");

const size = (ring) => (ring.written - ring.read) | 0;

export default {
  threads: "none",
  whenFull: "reject",
  holds: powerOfTwoFrom,
  createRing: ({ capacity }) => ({ samples: new Float32Array(powerOfTwoFrom(capacity)), written: 0, read: 0 }),
  attachProducer: (ring) => ({
    push(value) {
      if (size(ring) === ring.samples.length) return false;
      ring.samples[ring.written & (ring.samples.length - 1)] = value;
      ring.written = (ring.written + 1) | 0;
      return true;
    },
  }),
  attachConsumer: (ring) => ({
    pop() {
      if (size(ring) === 0) return undefined;
      const value = ring.samples[ring.read & (ring.samples.length - 1)];
      ring.read = (ring.read + 1) | 0;
      return value;
    },
    // Wrong: the other calls mask the counter.
    at: (index) =>
      index >= 0 && index < size(ring) ? ring.samples[(ring.read + index) % ring.samples.length] : undefined,
  }),
};
