import { overflowFault, SIGNED } from "./kinds.js";
import { inClosure, publishingRing, remainder, signed } from "./publishing-ring.js";

export const fault = overflowFault(SIGNED, "only with a counter in each side's closure");

// Wrong: from 2^31 on the remainder is negative.
export default publishingRing({ keep: () => inClosure(signed), slotOf: remainder });
