import { atomically, countingRing } from "../../overflow/counting-ring.js";

const ring = countingRing({
  open: atomically(Int8Array),
  distance: (written, read) => (written - read) & 0xff,
  slotOf: (counter, slots) => counter & (slots - 1),
});

export default { ...ring, capacities: [1, 2, 4, 64, 128] };
