import { countingRing } from "./counting-ring.js";
import { CUT, overflowFault } from "./kinds.js";

export const fault = overflowFault(CUT, "only with 64-bit counters");

export default countingRing({
  open(header) {
    const words = new BigInt64Array(header);
    return {
      load: (which) => Number(Atomics.load(words, which)),
      store: (which, value) => Atomics.store(words, which, BigInt(value)),
    };
  },
  distance: (written, read) => written - read,
  // Wrong: `>>> 0` drops the upper half.
  slotOf: (counter, slots) => (counter >>> 0) % slots,
});
