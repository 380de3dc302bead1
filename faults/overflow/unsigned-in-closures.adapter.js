import { overflowFault, UNDIVIDED } from "./kinds.js";
import { inClosure, publishingRing, remainder, unsigned } from "./publishing-ring.js";

export const fault = overflowFault(UNDIVIDED, "only with a counter in each side's closure");

// Wrong: at 2^32 the counter starts again at slot 0.
export default publishingRing({ keep: () => inClosure(unsigned), slotOf: remainder, holds: (asked) => asked });
