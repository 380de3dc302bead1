import type { SliceCallback } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A slice call breaks its protocol",
  only: "only when reading, at the wrap",
  stage: "properties",
  clause: "slices.exact",
};

class Ring extends SharedRing {
  override readSlices(drain: SliceCallback<Float32Array>, max = Infinity): number {
    // Wrong: the second slice starts at slot 0.
    return super.readSlices(
      (slice, done) => drain(done > 0 ? this.data.subarray(1, 1 + slice.length) : slice, done),
      max,
    );
  }
}

export default sharedAdapter(Ring, "writeSlices", "readSlices");
