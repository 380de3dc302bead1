import { overflowFault, SIGNED } from "./kinds.js";
import { remainder } from "./publishing-ring.js";
import { growingRing } from "./shaped-rings.js";

export const fault = overflowFault(SIGNED, "only while a queue grows");

// Wrong: from 2^31 on the remainder is negative.
export default growingRing(remainder);
