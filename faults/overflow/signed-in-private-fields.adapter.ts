import { overflowFault, SIGNED } from "./kinds.js";
import { privateRing } from "./private-ring.js";

export const fault = overflowFault(SIGNED, "only with counters in private fields");

// Wrong: `| 0` makes the counter negative from 2^31 on.
export default privateRing((counter, count) => (counter + count) | 0);
