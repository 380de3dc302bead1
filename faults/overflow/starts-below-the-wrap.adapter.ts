import { atomically, countingRing } from "./counting-ring.js";
import { overflowFault, UNDIVIDED } from "./kinds.js";

export const fault = overflowFault(UNDIVIDED, "only with counters that do not start at 0");

export default countingRing({
  open: atomically(Uint32Array),
  start: 2 ** 32 - 1_000_003,
  distance: (written, read) => (written - read) >>> 0,
  // Wrong: a million samples on, the counter starts again at slot 0.
  slotOf: (counter, slots) => counter % slots,
});
