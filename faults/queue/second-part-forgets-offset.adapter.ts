import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "The second part of a split copy uses a wrong source or target offset",
  stage: "properties",
  clause: "range.explicit",
};

class Ring extends SharedRing {
  override copyIn(slot: number, source: Float32Array, offset: number, count: number): void {
    const first = Math.min(count, this.slots - slot);
    this.data.set(source.subarray(offset, offset + first), slot);
    // Wrong: the second part starts at `offset + first`.
    this.data.set(source.subarray(first, count));
  }
}

export default { ...sharedAdapter(Ring), ranges: true };
