import { atomically, countingRing } from "../../overflow/counting-ring.js";

const ring = countingRing({
  open: atomically(Uint16Array),
  distance: (written, read) => (written - read) & 0xffff,
  slotOf: (counter, slots) => counter % slots,
});

export default { ...ring, capacities: [1, 2, 4, 128, 4096] };
