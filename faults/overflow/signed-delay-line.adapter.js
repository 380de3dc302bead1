import { overflowFault, SIGNED } from "./kinds.js";

export const fault = overflowFault(SIGNED, "only in a delay line");

export default {
  threads: "none",
  delay: (capacity) => capacity - 1,
  maxBlock: () => 1,
  createRing: ({ capacity }) => ({ samples: new Float32Array(capacity), clock: new Int32Array(1) }),
  attachProducer: ({ samples, clock }) => ({
    push(sample) {
      // Wrong: from 2^31 on the clock is negative.
      samples[clock[0]++ % samples.length] = sample;
      return true;
    },
  }),
  attachConsumer: ({ samples, clock }) => ({ pop: () => samples[clock[0] % samples.length] }),
};
