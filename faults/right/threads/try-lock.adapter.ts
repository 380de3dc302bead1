/* A call that finds the lock taken gives up at once, and moves nothing. */
import { LOCK, LockedRing } from "../../threads/bases/locked.js";
import { adapterFor } from "../../threads/bases/ring.js";

class TryLocked extends LockedRing {
  override locked(work: () => number): number {
    if (Atomics.xor(this.header, LOCK, 0) === 1 || Atomics.exchange(this.header, LOCK, 1) === 1) return 0;
    const count = work();
    Atomics.sub(this.header, LOCK, 1);
    return count;
  }
}

export default adapterFor(TryLocked);
