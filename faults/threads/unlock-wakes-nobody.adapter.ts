import type { Fault } from "../../spec/fault.js";
import { LOCK, LockedRing } from "./bases/locked.js";
import { adapterFor } from "./bases/ring.js";

export const fault: Fault = {
  kind: "A wake-up is lost",
  only: "only at a lock, whose time-out hides it",
  stage: "interleave",
  clause: "threads.progress",
};

class Broken extends LockedRing {
  override lock(): void {
    while (Atomics.compareExchange(this.header, LOCK, 0, 1) !== 0) Atomics.wait(this.header, LOCK, 1, 1000);
  }

  override unlock(): void {
    // Wrong: without a notify, whoever waits for the lock sleeps out its second.
    Atomics.store(this.header, LOCK, 0);
  }
}

export default adapterFor(Broken, { threads: "mpmc" });
