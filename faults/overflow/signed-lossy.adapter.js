import { overflowFault, SIGNED } from "./kinds.js";
import { remainder } from "./publishing-ring.js";
import { lossyRing } from "./shaped-rings.js";

export const fault = overflowFault(SIGNED, "only in a ring that overwrites across threads");

// Wrong: from 2^31 on the remainder is negative.
export default lossyRing(remainder);
