import type { Consumer } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { adapterFor, READ } from "./bases/ring.js";
import { WaitableRing } from "./bases/waitable.js";

export const fault: Fault = {
  kind: "A wake-up is lost",
  only: "only in skip",
  stage: "interleave",
  clause: "wait.wakes",
};

class Broken extends WaitableRing {
  skip(wanted: number): number {
    const count = Math.min(wanted, this.queued());
    // Wrong: unlike `publish`, this tells nobody of the room.
    Atomics.store(this.header, READ, (this.load(READ) + count) % this.data.length);
    return count;
  }

  override consumer(): Consumer<number, Float32Array> {
    return { ...super.consumer(), skip: (count) => this.skip(count) };
  }
}

export default adapterFor(Broken);
