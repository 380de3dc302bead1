import type { Fault } from "../../spec/fault.js";
import { adapterFor, Ring, SPARE } from "./bases/ring.js";

export const fault: Fault = {
  kind: "A loop waits on a value that it never loads again",
  stage: "interleave",
  clause: "threads.progress",
};

const BUSY = SPARE;

class Broken extends Ring {
  override put(start: number, source: Float32Array, count: number): void {
    Atomics.store(this.header, BUSY, 1);
    super.put(start, source, count);
    Atomics.store(this.header, BUSY, 0);
  }

  override read(target: Float32Array): number {
    const state = { isBusy: this.load(BUSY) === 1 };
    // Wrong: the flag was loaded once, so nothing that the producer does can end this.
    while (state.isBusy);
    return super.read(target);
  }
}

export default adapterFor(Broken);
