import { COMPARED, overflowFault } from "./kinds.js";
import { adjacentCounters } from "./packed-rings.js";

export const fault = overflowFault(COMPARED, "only in a full ring whose counters are adjacent bytes");

// Wrong: once the first byte has wrapped, the difference is negative.
export default adjacentCounters(Uint8Array, (written, read) => written - read);
