import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A view's offset or length is ignored",
  only: "only when reading",
  stage: "properties",
  clause: "view.respected",
};

class Ring extends SharedRing {
  override read(target: Float32Array): number {
    // Wrong: the view need not reach to the end of its buffer.
    return super.read(new Float32Array(target.buffer, target.byteOffset));
  }
}

export default sharedAdapter(Ring);
