import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A copy is not split at the end of storage",
  only: "only at the wrap",
  stage: "properties",
  clause: "order.fifo",
};

class Ring extends SharedRing {
  override copyIn(slot: number, source: Float32Array, offset: number, count: number): void {
    // Wrong: a copy that ends one slot past the end is taken for one that fits.
    if (slot + count - 1 > this.slots) return super.copyIn(slot, source, offset, count);
    for (let index = 0; index < count; index++) this.data[slot + index] = source[offset + index];
  }
}

export default sharedAdapter(Ring);
