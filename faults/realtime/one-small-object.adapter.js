import { allocates } from "./kinds.js";
import { claimingRealTime, PlainRing } from "./plain-ring.js";

export const fault = allocates("only one small object a call");

class Ring extends PlainRing {
  read(target) {
    // Wrong: a new object for each call.
    this.last = { count: super.read(target) };
    return this.last.count;
  }
}

export default claimingRealTime(Ring);
