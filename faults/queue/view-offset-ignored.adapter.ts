import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A view's offset or length is ignored",
  stage: "properties",
  clause: "view.respected",
};

class Ring extends SharedRing {
  override copyIn(slot: number, source: Float32Array, offset: number, count: number): void {
    // Wrong: the view need not start where its buffer does.
    super.copyIn(slot, new Float32Array(source.buffer), offset, count);
  }
}

export default sharedAdapter(Ring, "available");
