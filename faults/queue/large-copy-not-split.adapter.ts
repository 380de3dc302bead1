import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A copy is not split at the end of storage",
  only: "only for large chunks",
  stage: "properties",
  clause: "order.fifo",
};

class Ring extends SharedRing {
  override copyOut(slot: number, target: Float32Array, offset: number, count: number): void {
    if (count < 200) return super.copyOut(slot, target, offset, count);
    // Wrong: the path for large chunks stops at the end of storage.
    target.set(this.data.subarray(slot, slot + count), offset);
  }
}

export default sharedAdapter(Ring);
