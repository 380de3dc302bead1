import { locks } from "./kinds.js";
import { claimingRealTime, PlainRing, SPARE } from "./plain-ring.js";

export const fault = locks("only when the ring is empty");

class Ring extends PlainRing {
  read(target) {
    // Wrong: however short, it is a wait.
    if (this.size() === 0) Atomics.wait(this.header, SPARE, 0, 0.001);
    return super.read(target);
  }
}

export default claimingRealTime(Ring);
