import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter, WRITE } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A zero-length call blocks or takes the wrap branch",
  stage: "properties",
  clause: "call.returns",
};

class Ring extends SharedRing {
  override read(target: Float32Array, offset = 0, count = target.length - offset): number {
    // Wrong: it sleeps until there is data, though none was asked for.
    if (count === 0 && this.size() === 0) Atomics.wait(this.indices, WRITE, this.index(WRITE));
    return super.read(target, offset, count);
  }
}

export default sharedAdapter(Ring);
