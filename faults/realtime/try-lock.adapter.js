import { locks } from "./kinds.js";
import { claimingRealTime, LockedRing } from "./plain-ring.js";

export const fault = locks("only a lock that is tried once");

class Ring extends LockedRing {
  lock() {
    // Wrong: it never waits, but a holder that is not running starves it.
    return this.tryLock();
  }
}

export default claimingRealTime(Ring, "mpmc");
