import type { SliceCallback } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = { kind: "A slice call breaks its protocol", stage: "properties", clause: "slices.exact" };

class Ring extends SharedRing {
  override readSlices(drain: SliceCallback<Float32Array>): number {
    // Wrong: `max` is not passed on.
    return super.readSlices(drain);
  }
}

export default sharedAdapter(Ring, "writeSlices", "readSlices");
