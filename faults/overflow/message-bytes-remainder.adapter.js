import { overflowFault, UNDIVIDED } from "./kinds.js";
import { recordRing } from "./record-ring.js";

export const fault = overflowFault(UNDIVIDED, "only in a ring of messages");

// Wrong: its counters wrap at 2^32, so the capacity has to be rounded up to a power of two.
export default recordRing((requested) => requested);
