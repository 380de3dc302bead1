import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "The second part of a split copy uses a wrong source or target offset",
  only: "only when reading",
  stage: "properties",
  clause: "order.fifo",
};

class Ring extends SharedRing {
  override copyOut(slot: number, target: Float32Array, offset: number, count: number): void {
    const first = Math.min(count, this.slots - slot);
    target.set(this.data.subarray(slot, slot + first), offset);
    // Wrong: the second part belongs after the first.
    target.set(this.data.subarray(0, count - first), offset);
  }
}

export default sharedAdapter(Ring, "available", "peek");
