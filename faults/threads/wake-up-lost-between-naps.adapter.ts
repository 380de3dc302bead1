import type { Fault } from "../../spec/fault.js";
import { adapterFor } from "./bases/ring.js";
import { CHANGES, WaitableRing, type Wish } from "./bases/waitable.js";

export const fault: Fault = {
  kind: "A wake-up is lost",
  only: "only for 100 ms at a time",
  stage: "interleave",
  clause: "wait.wakes",
};

class Broken extends WaitableRing {
  override waitFor(wish: Wish, timeoutMs: number): boolean {
    const deadline = performance.now() + timeoutMs;
    while (this.outcome(wish) === undefined && performance.now() < deadline) {
      // Wrong: the count is loaded after the look. The short time-out turns the hang into a stutter.
      Atomics.wait(this.header, CHANGES, this.load(CHANGES), Math.min(100, deadline - performance.now()));
    }
    return wish.isMet();
  }
}

export default adapterFor(Broken);
