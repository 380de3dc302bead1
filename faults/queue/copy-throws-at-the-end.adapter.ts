import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A copy is not split at the end of storage",
  only: "only at the wrap, where it throws",
  stage: "properties",
  clause: "call.no-throw",
};

class Ring extends SharedRing {
  override copyIn(slot: number, source: Float32Array, offset: number, count: number): void {
    // Wrong: `set` throws when the source passes the end of storage.
    this.data.set(source.subarray(offset, offset + count), slot);
  }
}

export default sharedAdapter(Ring, "available");
