import { spins } from "./kinds.js";
import { claimingRealTime, LockedRing } from "./plain-ring.js";

export const fault = spins();

class Ring extends LockedRing {
  lock() {
    // Wrong: the holder may not be running.
    while (!this.tryLock());
    return true;
  }
}

export default claimingRealTime(Ring, "mpmc");
