import { unsigned } from "../../overflow/publishing-ring.js";
import { keyedQueue } from "../../overflow/shaped-rings.js";

/** Its elements would be lost if its counters were moved while it held any. */
export default keyedQueue(unsigned, ({ head, tail }) => head === tail);
