import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "Falsy values are lost",
  only: "only for \u22120",
  stage: "properties",
  clause: "value.exact",
};

class Ring extends SharedRing {
  override copyIn(slot: number, source: Float32Array, offset: number, count: number): void {
    // Wrong: adding 0 turns −0 into 0.
    super.copyIn(
      slot,
      source.map((sample) => sample + 0),
      offset,
      count,
    );
  }
}

export default sharedAdapter(Ring);
