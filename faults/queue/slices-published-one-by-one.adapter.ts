import type { SliceCallback } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter, WRITE } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A slice call breaks its protocol",
  stage: "properties",
  clause: "slices.one-publish",
};

class Ring extends SharedRing {
  override writeSlices(fill: SliceCallback<Float32Array>, max = Infinity): number {
    // Wrong: the first slice is published before the second is filled.
    return this.lend(this.index(WRITE), Math.min(max, this.room()), (slice, done) =>
      this.advance(WRITE, fill(slice, done)),
    );
  }
}

export default { ...sharedAdapter(Ring, "writeSlices", "readSlices", "available"), realtime: true };
