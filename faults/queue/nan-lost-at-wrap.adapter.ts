import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "Falsy values are lost",
  only: "only for NaN, at the wrap",
  stage: "properties",
  clause: "value.exact",
};

class Ring extends SharedRing {
  override copyOut(slot: number, target: Float32Array, offset: number, count: number): void {
    super.copyOut(slot, target, offset, count);
    // Wrong: meant to cover for a slot that is missing, but it also replaces NaN.
    for (let index = this.slots - slot; index < count; index++)
      if (Number.isNaN(target[offset + index])) target[offset + index] = 0;
  }
}

export default sharedAdapter(Ring);
