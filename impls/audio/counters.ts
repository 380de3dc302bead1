import { COMMON_LINE } from "../shared.js";

// Counts that any thread may read, in the line of the header that the index scheme leaves free.
export const UNDERRUNS = COMMON_LINE;
export const OVERRUNS = COMMON_LINE + 1;
export const DROPPED_FRAMES = COMMON_LINE + 2;
