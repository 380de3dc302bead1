import type { Fault } from "../../spec/fault.js";
import { adapterFor } from "./bases/ring.js";
import { CHANGES, CONSUMER_CLOSED, WaitableRing } from "./bases/waitable.js";

export const fault: Fault = {
  kind: "One waiter is woken where two kinds wait on one word",
  stage: "interleave",
  clause: "wait.wakes",
};

/** The lock that the producers share. */
const WRITING = CONSUMER_CLOSED + 1;

class Broken extends WaitableRing {
  override announce(): void {
    Atomics.add(this.header, CHANGES, 1);
    // Wrong: producers and the consumer wait on this word, and the one that is woken may have no use for the change.
    Atomics.notify(this.header, CHANGES, 1);
  }

  override write(source: Float32Array): number {
    while (Atomics.exchange(this.header, WRITING, 1) === 1);
    const count = super.write(source);
    Atomics.store(this.header, WRITING, 0);
    return count;
  }
}

export default adapterFor(Broken, { threads: "mpsc" });
