import { atomically, countingRing } from "./counting-ring.js";
import { overflowFault, UNDIVIDED } from "./kinds.js";

export const fault = overflowFault(UNDIVIDED, "only at capacity 48000");

const ring = countingRing({
  open: atomically(Uint32Array),
  distance: (written, read) => (written - read) >>> 0,
  // Wrong: 2^32 is 23,296 more than a multiple of 48,000.
  slotOf: (counter, slots) => counter % slots,
});

export default { ...ring, capacities: [48_000] };
