import type { SliceCallback } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = { kind: "A slice call breaks its protocol", stage: "properties", clause: "slices.stop" };

class Ring extends SharedRing {
  override lend(slot: number, count: number, callback: SliceCallback<Float32Array>): number {
    const first = Math.min(count, this.slots - slot);
    const done = callback(this.data.subarray(slot, slot + first), 0);
    // Wrong: the callback may not have finished the first slice.
    return first === count ? done : done + callback(this.data.subarray(0, count - first), done);
  }
}

export default sharedAdapter(Ring, "writeSlices", "readSlices");
