import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A view's offset or length is ignored",
  only: "only for large chunks",
  stage: "properties",
  clause: "view.respected",
};

class Ring extends SharedRing {
  override copyIn(slot: number, source: Float32Array, offset: number, count: number): void {
    // Wrong: the path for large chunks makes a view of its own, and forgets `byteOffset`.
    super.copyIn(slot, count > 500 ? new Float32Array(source.buffer, 0, source.length) : source, offset, count);
  }
}

export default sharedAdapter(Ring);
