import { deque } from "../../overflow/deque.js";

/** Its counters wrap in both directions. */
export default deque({});
