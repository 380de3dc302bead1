import type { Fault } from "../../spec/fault.js";
import { adapterFor } from "./bases/ring.js";
import { CHANGES, WaitableRing } from "./bases/waitable.js";

export const fault: Fault = {
  kind: "A wake-up is lost",
  only: "only on close",
  stage: "interleave",
  clause: "wait.wakes",
};

class Broken extends WaitableRing {
  override close(word: number): void {
    Atomics.store(this.header, word, 1);
    // Wrong: the word is notified but not changed, so a peer that is about to sleep still does.
    Atomics.notify(this.header, CHANGES);
  }
}

export default adapterFor(Broken);
