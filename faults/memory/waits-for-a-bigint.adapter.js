import { ringWith, sleepingWait } from "../right/memory/ring.js";

export const fault = { kind: "A wait takes what the real one refuses", stage: "interleave", clause: "call.no-throw" };

// Wrong: Atomics.wait on an Int32Array refuses a BigInt.
export default ringWith(sleepingWait(BigInt));
