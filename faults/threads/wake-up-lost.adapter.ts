import type { Fault } from "../../spec/fault.js";
import { adapterFor } from "./bases/ring.js";
import { CHANGES, WaitableRing, type Wish } from "./bases/waitable.js";

export const fault: Fault = {
  kind: "A wake-up is lost",
  stage: "interleave",
  clause: "wait.wakes",
};

class Broken extends WaitableRing {
  override waitFor(wish: Wish, timeoutMs: number): boolean {
    const deadline = performance.now() + timeoutMs;
    for (;;) {
      const outcome = this.outcome(wish);
      if (outcome !== undefined) return outcome;
      // Wrong: a change that was made since the look above is already in this count.
      const changes = this.load(CHANGES);
      if (Atomics.wait(this.header, CHANGES, changes, deadline - performance.now()) === "timed-out")
        return wish.isMet();
    }
  }
}

export default adapterFor(Broken);
