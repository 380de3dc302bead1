import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = { kind: "A short read breaks its policy", stage: "properties", clause: "short.partial" };

class Ring extends SharedRing {
  override read(target: Float32Array, offset = 0, count = target.length - offset): number {
    super.read(target, offset, count);
    // Wrong: it may have given fewer.
    return count;
  }
}

export default sharedAdapter(Ring);
