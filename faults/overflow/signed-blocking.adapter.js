import { overflowFault, SIGNED } from "./kinds.js";
import { remainder } from "./publishing-ring.js";
import { blockingRing } from "./shaped-rings.js";

export const fault = overflowFault(SIGNED, "only in a ring that blocks");

// Wrong: from 2^31 on the remainder is negative.
export default blockingRing(remainder);
