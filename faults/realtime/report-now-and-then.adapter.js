import { allocates } from "./kinds.js";
import { claimingRealTime, PlainRing } from "./plain-ring.js";

export const fault = allocates("only once in a thousand calls");

class Ring extends PlainRing {
  calls = 0;

  read(target) {
    this.calls = (this.calls + 1) % 1000;
    // Wrong: seldom is not never.
    if (this.calls === 0) this.report = [this.size(), target.length];
    return super.read(target);
  }
}

export default claimingRealTime(Ring);
