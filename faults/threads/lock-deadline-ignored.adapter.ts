import type { Fault } from "../../spec/fault.js";
import { LOCK, LockedRing } from "./bases/locked.js";
import { adapterFor } from "./bases/ring.js";

export const fault: Fault = {
  kind: "The code goes on after failing to get its lock",
  only: "only when a spin runs past its deadline",
  stage: "interleave",
  clause: "memory.no-race",
};

class Broken extends LockedRing {
  override lock(): void {
    const deadline = Date.now() + 50;
    // Wrong: the loop also ends at the deadline, and nobody is told.
    while (Atomics.exchange(this.header, LOCK, 1) !== 0 && Date.now() < deadline);
  }
}

export default adapterFor(Broken, { threads: "mpmc" });
