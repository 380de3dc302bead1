import type { Consumer } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { LockedRing } from "./bases/locked.js";
import { adapterFor, READ, WRITE } from "./bases/ring.js";

export const fault: Fault = {
  kind: "A lock is not released",
  stage: "interleave",
  clause: "threads.progress",
};

class Broken extends LockedRing {
  override consumer(): Consumer<number, Float32Array> {
    const read = (target: Float32Array): number => {
      if (Atomics.load(this.header, WRITE) === this.load(READ)) return 0;
      this.lock();
      // Wrong: if another consumer has just taken the last frame, this returns with the lock held.
      if (this.queued() === 0) return 0;
      const count = this.read(target);
      this.unlock();
      return count;
    };
    return { read };
  }

  override load(word: number): number {
    return Atomics.load(this.header, word);
  }

  override publish(word: number, index: number): void {
    Atomics.store(this.header, word, index % this.data.length);
  }
}

export default adapterFor(Broken, { threads: "mpmc" });
