import { locks } from "./kinds.js";
import { claimingRealTime, LockedRing } from "./plain-ring.js";

export const fault = locks("only until a time-out");

class Ring extends LockedRing {
  lock() {
    const deadline = Date.now() + 2;
    // Wrong: two milliseconds are most of a quantum.
    while (!this.tryLock()) if (Date.now() > deadline) return false;
    return true;
  }
}

export default claimingRealTime(Ring, "mpmc");
