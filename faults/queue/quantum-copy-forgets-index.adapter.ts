import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A bulk copy forgets the index",
  only: "only for chunks of 128",
  stage: "properties",
  clause: "order.fifo",
};

class Ring extends SharedRing {
  override copyIn(slot: number, source: Float32Array, offset: number, count: number): void {
    if (count !== 128 || slot + count > this.slots) return super.copyIn(slot, source, offset, count);
    // Wrong: the path for a render quantum leaves out `slot`.
    this.data.set(source.subarray(offset, offset + 128));
  }
}

export default sharedAdapter(Ring);
