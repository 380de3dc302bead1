import { allocates } from "./kinds.js";
import { claimingRealTime, PlainRing } from "./plain-ring.js";

export const fault = allocates("only at the wrap");

class Ring extends PlainRing {
  copy(source, from, target, to, count) {
    // Wrong: the second part of a split write makes a view.
    if (target === this.samples && from > 0) target.set(source.subarray(from, from + count));
    else super.copy(source, from, target, to, count);
  }
}

export default claimingRealTime(Ring);
