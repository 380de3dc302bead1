import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "The second part of a split copy uses a wrong source or target offset",
  only: "only for large chunks",
  stage: "properties",
  clause: "range.explicit",
};

class Ring extends SharedRing {
  override copyOut(slot: number, target: Float32Array, offset: number, count: number): void {
    if (count <= 64) return super.copyOut(slot, target, offset, count);
    const first = Math.min(count, this.slots - slot);
    target.set(this.data.subarray(slot, slot + first), offset);
    // Wrong: the path for large chunks leaves out `offset`.
    target.set(this.data.subarray(0, count - first), first);
  }
}

export default { ...sharedAdapter(Ring), ranges: true };
