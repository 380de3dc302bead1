import { locks } from "./kinds.js";
import { claimingRealTime, PlainRing, SPARE } from "./plain-ring.js";

export const fault = locks("only between producers");

class Ring extends PlainRing {
  write(source) {
    // Wrong: the consumer is free, but one producer can starve the others.
    if (Atomics.exchange(this.header, SPARE, 1) === 1) return 0;
    const count = super.write(source);
    Atomics.store(this.header, SPARE, 0);
    return count;
  }
}

export default claimingRealTime(Ring, "mpsc");
