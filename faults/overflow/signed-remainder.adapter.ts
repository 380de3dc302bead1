import { atomically, countingRing, powerOfTwoFrom } from "./counting-ring.js";
import { overflowFault, SIGNED } from "./kinds.js";

export const fault = overflowFault(SIGNED);

export default countingRing({
  open: atomically(Int32Array),
  holds: powerOfTwoFrom,
  distance: (written, read) => (written - read) | 0,
  // Wrong: from 2^31 on the counter is negative, and so is its remainder.
  slotOf: (counter, slots) => counter % slots,
});
