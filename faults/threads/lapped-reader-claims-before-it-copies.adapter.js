import { adapterFor, HEAD, LossyRing, TAIL } from "./bases/lossy.js";

export const fault = { kind: "A lapped reader keeps what it copied", stage: "interleave", clause: "memory.no-race" };

class Broken extends LossyRing {
  pop() {
    for (;;) {
      const head = Atomics.load(this.ends, HEAD);
      if (head === Atomics.load(this.ends, TAIL)) return undefined;
      // Wrong: once it is claimed, the slot is the writer's.
      if (this.claim(head)) return this.slots[head & (this.slots.length - 1)];
    }
  }
}

export default adapterFor(Broken);
