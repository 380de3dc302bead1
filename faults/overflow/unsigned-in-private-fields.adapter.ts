import { overflowFault, UNDIVIDED } from "./kinds.js";
import { privateRing } from "./private-ring.js";

export const fault = overflowFault(UNDIVIDED, "only with counters in private fields");

// Wrong: at 2^32 the counter starts again at slot 0.
export default privateRing((counter, count) => (counter + count) >>> 0);
