import { COMPARED, overflowFault } from "./kinds.js";
import { numberedCells } from "./packed-rings.js";

export const fault = overflowFault(COMPARED, "only in an empty ring whose cells have numbers");

// Wrong: at 2^31 − 1 the number that is waited for is negative, and an empty cell seems to be ahead of it.
export default numberedCells((number, due) => number < due);
