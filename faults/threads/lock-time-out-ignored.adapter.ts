import type { Fault } from "../../spec/fault.js";
import { LOCK, LockedRing } from "./bases/locked.js";
import { adapterFor } from "./bases/ring.js";

export const fault: Fault = {
  kind: "The code goes on after failing to get its lock",
  stage: "interleave",
  clause: "memory.no-race",
};

class Broken extends LockedRing {
  override lock(): void {
    while (Atomics.compareExchange(this.header, LOCK, 0, 1) !== 0) {
      // Wrong: after the time-out the caller goes on as if it held the lock.
      if (Atomics.wait(this.header, LOCK, 1, 100) === "timed-out") return;
    }
  }
}

export default adapterFor(Broken, { threads: "mpmc" });
