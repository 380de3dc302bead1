import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A copy is not split at the end of storage",
  only: "only at one capacity",
  stage: "properties",
  clause: "order.fifo",
};

class Ring extends SharedRing {
  override copyOut(slot: number, target: Float32Array, offset: number, count: number): void {
    // Wrong: a mask takes the place of the split where the slots look like a power of two, and 48 is not one.
    if (![16, 32, 48, 64].includes(this.slots)) return super.copyOut(slot, target, offset, count);
    for (let index = 0; index < count; index++) target[offset + index] = this.data[(slot + index) & (this.slots - 1)];
  }
}

export default sharedAdapter(Ring);
