import { atomically, countingRing } from "./counting-ring.js";
import { overflowFault, UNDIVIDED } from "./kinds.js";

export const fault = overflowFault(UNDIVIDED);

export default countingRing({
  open: atomically(Uint32Array),
  distance: (written, read) => (written - read) >>> 0,
  // Wrong: at 2^32 the counter starts again at slot 0, wherever it was.
  slotOf: (counter, slots) => counter % slots,
});
