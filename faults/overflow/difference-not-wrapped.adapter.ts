import { atomically, countingRing, powerOfTwoFrom } from "./counting-ring.js";
import { COMPARED, overflowFault } from "./kinds.js";

export const fault = overflowFault(COMPARED);

export default countingRing({
  open: atomically(Uint32Array),
  holds: powerOfTwoFrom,
  // Wrong: while only one counter has wrapped, this is negative.
  distance: (written, read) => written - read,
  slotOf: (counter, slots) => counter & (slots - 1),
});
