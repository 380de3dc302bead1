import type { SideCalls } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { adapterFor } from "./bases/ring.js";
import { CHANGES, WaitableRing, type Wish } from "./bases/waitable.js";

export const fault: Fault = {
  kind: "A wake-up is lost",
  only: "only in waitForAsync",
  stage: "interleave",
  clause: "wait.wakes",
};

class Broken extends WaitableRing {
  async waitForAsync(wish: Wish, timeoutMs: number): Promise<boolean> {
    const deadline = Date.now() + timeoutMs;
    while (this.outcome(wish) === undefined && Date.now() < deadline) {
      // Wrong: the count is loaded after the look, and not before it.
      await Atomics.waitAsync(this.header, CHANGES, this.load(CHANGES), deadline - Date.now()).value;
    }
    return wish.isMet();
  }

  override signals(available: () => number, own: number, closed: number): SideCalls {
    return {
      ...super.signals(available, own, closed),
      waitForAsync: (count, timeoutMs) => this.waitForAsync({ isMet: () => available() >= count, closed }, timeoutMs),
    };
  }
}

export default adapterFor(Broken);
