import { adapterFor, HEAD, LossyRing } from "./bases/lossy.js";

export const fault = { kind: "A lossy ring loses what was not lapped", stage: "interleave", clause: "threads.no-loss" };

class Broken extends LossyRing {
  makeRoom(tail) {
    // Wrong: if the reader has just taken the oldest, this drops the next one too.
    if (this.slots.length > 1 && ((tail - Atomics.load(this.ends, HEAD)) | 0) === this.slots.length) {
      Atomics.add(this.ends, HEAD, 1);
    } else super.makeRoom(tail);
  }
}

export default adapterFor(Broken);
