import { allocates } from "./kinds.js";
import { claimingRealTime, PlainRing } from "./plain-ring.js";

export const fault = allocates();

class Ring extends PlainRing {
  copy(source, from, target, to, count) {
    // Wrong: every view is a new object.
    target.set(source.subarray(from, from + count), to);
  }
}

export default claimingRealTime(Ring);
