import type { Fault } from "../../spec/fault.js";
import { LOCK, LockedRing } from "./bases/locked.js";
import { adapterFor } from "./bases/ring.js";

export const fault: Fault = {
  kind: "The code goes on after failing to get its lock",
  only: "only after 10,000 attempts",
  stage: "interleave",
  clause: "memory.no-race",
};

class Broken extends LockedRing {
  override lock(): void {
    // Wrong: the loop also ends after its last attempt, and nobody is told.
    for (let attempt = 0; attempt < 10_000; attempt++)
      if (Atomics.compareExchange(this.header, LOCK, 0, 1) === 0) return;
  }
}

export default adapterFor(Broken, { threads: "mpmc" });
