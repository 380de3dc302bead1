import type { SliceCallback } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A slice call breaks its protocol",
  only: "only at the wrap",
  stage: "properties",
  clause: "slices.exact",
};

class Ring extends SharedRing {
  override lend(slot: number, count: number, callback: SliceCallback<Float32Array>): number {
    // Wrong: the second call is not told how many the first handled.
    return super.lend(slot, count, (slice) => callback(slice, 0));
  }
}

export default sharedAdapter(Ring, "writeSlices", "readSlices");
