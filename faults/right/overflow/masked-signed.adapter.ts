import { atomically, countingRing, powerOfTwoFrom } from "../../overflow/counting-ring.js";

/** Its counters are about to turn negative when it is made. */
export default countingRing({
  open: atomically(Int32Array),
  start: 2 ** 31 - 20,
  holds: powerOfTwoFrom,
  distance: (written, read) => (written - read) | 0,
  slotOf: (counter, slots) => counter & (slots - 1),
});
