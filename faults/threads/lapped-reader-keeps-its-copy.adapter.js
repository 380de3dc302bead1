import { adapterFor, HEAD, LossyRing, TAIL } from "./bases/lossy.js";

export const fault = { kind: "A lapped reader keeps what it copied", stage: "interleave", clause: "memory.no-race" };

class Broken extends LossyRing {
  pop() {
    const head = Atomics.load(this.ends, HEAD);
    if (head === Atomics.load(this.ends, TAIL)) return undefined;
    const value = this.slots[head & (this.slots.length - 1)];
    // Wrong: if this fails the writer has had the slot, and the copy may be of the new element.
    this.claim(head);
    return value;
  }
}

export default adapterFor(Broken);
