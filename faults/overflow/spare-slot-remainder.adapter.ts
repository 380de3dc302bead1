import { atomically, countingRing, powerOfTwoFrom } from "./counting-ring.js";
import { overflowFault, UNDIVIDED } from "./kinds.js";

export const fault = overflowFault(UNDIVIDED, "only because of a spare slot");

export default countingRing({
  open: atomically(Uint32Array),
  holds: powerOfTwoFrom,
  slots: (capacity) => capacity + 1,
  distance: (written, read) => (written - read) >>> 0,
  // Wrong: the capacity is a power of two, but the number of slots is not.
  slotOf: (counter, slots) => counter % slots,
});
