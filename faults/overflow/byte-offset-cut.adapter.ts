import { countingRing } from "./counting-ring.js";
import { CUT, overflowFault } from "./kinds.js";

export const fault = overflowFault(CUT, "only once the position is in bytes");

const ring = countingRing({
  open(header) {
    const cells = new Float64Array(header);
    return { load: (which) => cells[which], store: (which, value) => void (cells[which] = value) };
  },
  distance: (written, read) => written - read,
  // Wrong: the shift overflows at 2^29 samples.
  slotOf: (counter, slots) => ((counter << 2) % (slots * 4)) / 4,
});

export default { ...ring, threads: "none" };
