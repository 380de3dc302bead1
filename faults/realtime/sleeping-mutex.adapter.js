import { locks } from "./kinds.js";
import { claimingRealTime, LockedRing, SPARE } from "./plain-ring.js";

export const fault = locks();

class Ring extends LockedRing {
  lock() {
    // Wrong: it sleeps for as long as the holder takes.
    while (!this.tryLock()) Atomics.wait(this.header, SPARE, 1);
    return true;
  }

  unlock() {
    super.unlock();
    Atomics.notify(this.header, SPARE);
  }
}

export default claimingRealTime(Ring, "mpmc");
