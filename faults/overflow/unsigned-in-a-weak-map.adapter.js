import { overflowFault, UNDIVIDED } from "./kinds.js";
import { inWeakMap, publishingRing, remainder, unsigned } from "./publishing-ring.js";

export const fault = overflowFault(UNDIVIDED, "only with counters in a WeakMap");

// Wrong: at 2^32 the counter starts again at slot 0.
export default publishingRing({ keep: () => inWeakMap(unsigned), slotOf: remainder, holds: (asked) => asked });
