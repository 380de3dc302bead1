import { COMPARED, overflowFault } from "./kinds.js";
import { unsigned } from "./publishing-ring.js";
import { keyedQueue } from "./shaped-rings.js";

export const fault = overflowFault(COMPARED, "only in a queue that files elements under their counts");

// Wrong: once the tail has wrapped it is below the head.
export default keyedQueue(unsigned, ({ head, tail }) => head >= tail);
