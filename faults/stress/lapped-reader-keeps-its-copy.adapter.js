import { LossyRing } from "../right/stress/lossy.js";
import { adapt, READ, WRITE } from "../right/stress/ring.js";

export const fault = { kind: "A lapped reader keeps what it copied", stage: "stress", clause: "order.fifo" };

class Ring extends LossyRing {
  pop() {
    const position = this.load(READ);
    if (position === this.load(WRITE)) return undefined;
    const value = this.slots[this.slotOf(position)];
    // Wrong: where the claim fails, the slot may already have held a later element.
    this.claim(position, 1);
    return value;
  }
}

export default { ...adapt(Ring), whenFull: "overwrite" };
