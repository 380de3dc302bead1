import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A bulk copy forgets the index",
  only: "only at capacities over 32,768",
  stage: "properties",
  clause: "order.fifo",
};

class Ring extends SharedRing {
  override copyIn(slot: number, source: Float32Array, offset: number, count: number): void {
    // Wrong: the slot passes through 15 bits.
    super.copyIn(slot & 0x7fff, source, offset, count);
  }
}

export default sharedAdapter(Ring);
