import type { Fault } from "../../spec/fault.js";
import { adapterFor } from "./bases/ring.js";
import { CHANGES, WaitableRing, type Wish } from "./bases/waitable.js";

export const fault: Fault = {
  kind: "A wait does not look again when it is woken",
  stage: "interleave",
  clause: "wait.result",
};

class Broken extends WaitableRing {
  override waitFor(wish: Wish, timeoutMs: number): boolean {
    const changes = this.load(CHANGES);
    // Wrong: the change that woke it need not have brought the whole count.
    return this.outcome(wish) ?? Atomics.wait(this.header, CHANGES, changes, timeoutMs) !== "timed-out";
  }
}

export default adapterFor(Broken);
