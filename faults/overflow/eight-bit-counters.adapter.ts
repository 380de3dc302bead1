import { atomically, countingRing } from "./counting-ring.js";
import { overflowFault, UNDIVIDED } from "./kinds.js";

export const fault = overflowFault(UNDIVIDED, "only with 8-bit counters");

const ring = countingRing({
  open: atomically(Uint8Array),
  distance: (written, read) => (written - read) & 0xff,
  // Wrong: 256 is no multiple of 5.
  slotOf: (counter, slots) => counter % slots,
});

export default { ...ring, capacities: [4, 5, 8] };
