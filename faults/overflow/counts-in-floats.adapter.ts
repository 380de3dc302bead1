import { countingRing } from "./counting-ring.js";
import { CUT, overflowFault } from "./kinds.js";

export const fault = overflowFault(CUT, "only to the 24 bits of a float32");

const ring = countingRing({
  open(header) {
    // Wrong: a float32 counts in ones only up to 2^24.
    const cells = new Float32Array(header);
    return { load: (which) => cells[which], store: (which, value) => void (cells[which] = value) };
  },
  distance: (written, read) => written - read,
  slotOf: (counter, slots) => counter % slots,
});

export default { ...ring, threads: "none" };
