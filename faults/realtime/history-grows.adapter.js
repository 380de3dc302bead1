import { allocates } from "./kinds.js";
import { claimingRealTime, PlainRing } from "./plain-ring.js";

export const fault = allocates("only as an array grows");

class Ring extends PlainRing {
  counts = [];

  write(source) {
    const count = super.write(source);
    // Wrong: the array is copied to a longer one whenever it is full.
    this.counts.push(count);
    return count;
  }
}

export default claimingRealTime(Ring);
