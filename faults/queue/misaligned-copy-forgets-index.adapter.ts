import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A bulk copy forgets the index",
  only: "only for large chunks at an odd slot",
  stage: "properties",
  clause: "order.fifo",
};

class Ring extends SharedRing {
  override copyOut(slot: number, target: Float32Array, offset: number, count: number): void {
    if (count < 48 || slot % 2 === 0) return super.copyOut(slot, target, offset, count);
    // Wrong: a large copy from an odd slot is rounded down to an aligned one.
    super.copyOut(slot - 1, target, offset, count);
  }
}

export default sharedAdapter(Ring);
