import type { Fault } from "../../spec/fault.js";
import { READ, SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = { kind: "A call touches the caller's array", stage: "properties", clause: "read.bounds" };

class Ring extends SharedRing {
  override read(target: Float32Array, offset = 0, count = target.length - offset): number {
    // Wrong: stale slots are copied past what it gives.
    this.copyOut(this.index(READ), target, offset, Math.min(count, this.slots));
    return this.skip(count);
  }
}

export default sharedAdapter(Ring);
