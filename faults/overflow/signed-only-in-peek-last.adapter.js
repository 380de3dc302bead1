import { deque } from "./deque.js";
import { overflowFault, SIGNED } from "./kinds.js";
import { remainder } from "./publishing-ring.js";

export const fault = overflowFault(SIGNED, "only in `peekLast`");

// Wrong: the other calls mask the counter.
export default deque({ start: 2 ** 30, slotOfNewest: remainder });
