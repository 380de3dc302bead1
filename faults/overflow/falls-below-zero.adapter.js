import { deque } from "./deque.js";
import { overflowFault, SIGNED } from "./kinds.js";
import { remainder } from "./publishing-ring.js";

export const fault = overflowFault(SIGNED, "only once `unshift` has taken the counters below zero");

// Wrong: a high start only puts off the negative remainder.
export default deque({ start: 2 ** 30, slotOf: remainder, step: (counter, by) => counter + by });
