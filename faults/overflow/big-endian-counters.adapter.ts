import { countingRing } from "./counting-ring.js";
import { overflowFault, UNDIVIDED } from "./kinds.js";

export const fault = overflowFault(UNDIVIDED, "only with counters in a DataView");

const ring = countingRing({
  open(header) {
    const view = new DataView(header, 1);
    return { load: (which) => view.getUint32(4 * which), store: (which, value) => view.setUint32(4 * which, value) };
  },
  distance: (written, read) => (written - read) >>> 0,
  // Wrong: at 2^32 the counter starts again at slot 0.
  slotOf: (counter, slots) => counter % slots,
});

export default { ...ring, threads: "none" };
