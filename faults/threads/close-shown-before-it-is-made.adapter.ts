import type { Consumer } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { adapterFor } from "./bases/ring.js";
import { PRODUCER_CLOSED, WaitableRing } from "./bases/waitable.js";

export const fault: Fault = {
  kind: "A close is reported that was not made",
  stage: "interleave",
  clause: "close.seen",
};

class Broken extends WaitableRing {
  override put(start: number, source: Float32Array, count: number): void {
    // Wrong: the word that says "closed" is borrowed to say "busy".
    Atomics.store(this.header, PRODUCER_CLOSED, 2);
    super.put(start, source, count);
    Atomics.store(this.header, PRODUCER_CLOSED, 0);
  }

  override consumer(): Consumer<number, Float32Array> {
    return { ...super.consumer(), peerClosed: () => this.load(PRODUCER_CLOSED) !== 0 };
  }
}

export default adapterFor(Broken);
