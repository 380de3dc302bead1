import type { SliceCallback } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = { kind: "A slice call breaks its protocol", stage: "properties", clause: "slices.all" };

class Ring extends SharedRing {
  override lend(slot: number, count: number, callback: SliceCallback<Float32Array>): number {
    // Wrong: what lies past the end of storage takes a second call.
    return super.lend(slot, Math.min(count, this.slots - slot), callback);
  }
}

export default sharedAdapter(Ring, "writeSlices", "readSlices");
