import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A call touches the caller's array",
  stage: "properties",
  clause: "source.untouched",
};

class Ring extends SharedRing {
  override copyIn(slot: number, source: Float32Array, offset: number, count: number): void {
    super.copyIn(slot, source, offset, count);
    // Wrong: the source is the caller's.
    source.fill(0, offset, offset + count);
  }
}

export default sharedAdapter(Ring);
