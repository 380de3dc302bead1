import { deque } from "./deque.js";
import { CUT, overflowFault } from "./kinds.js";

export const fault = overflowFault(CUT, "only once `unshift` has taken the counters below −2^31");

// Wrong: the bias makes no counter positive that is below −2^31.
export default deque({ slotOf: (counter, slots) => (counter + 2 ** 31) % slots, step: (counter, by) => counter + by });
