import { allocates } from "./kinds.js";
import { claimingRealTime, PlainRing } from "./plain-ring.js";

export const fault = allocates("only when the ring is full");

class Ring extends PlainRing {
  write(source) {
    const count = super.write(source);
    // Wrong: an overrun is just when there is no time for this.
    if (count < source.length) this.overrun = `dropped ${source.length - count} samples`;
    return count;
  }
}

export default claimingRealTime(Ring);
