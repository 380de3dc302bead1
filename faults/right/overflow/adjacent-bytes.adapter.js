import { adjacentCounters } from "../../overflow/packed-rings.js";

/** Its counters are two bytes, with the slots right after them. */
export default adjacentCounters(Uint8Array, (written, read) => (written - read) & 0xff);
