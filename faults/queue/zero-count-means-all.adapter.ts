import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A zero-length call blocks or takes the wrap branch",
  only: "only with a range",
  stage: "properties",
  clause: "range.explicit",
};

class Ring extends SharedRing {
  override read(target: Float32Array, offset = 0, count?: number): number {
    // Wrong: a count of 0 is not a missing count.
    return super.read(target, offset, count || target.length - offset);
  }
}

export default { ...sharedAdapter(Ring), ranges: true };
