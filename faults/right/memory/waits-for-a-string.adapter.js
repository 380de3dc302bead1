import { ringWith, sleepingWait } from "./ring.js";

// Atomics.wait converts a string of digits, so this is odd but right.
export default ringWith(sleepingWait(String));
