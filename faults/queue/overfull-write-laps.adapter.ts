import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter, WRITE } from "../right/queue/shared-ring.js";

export const fault: Fault = { kind: "A write passes the oldest element", stage: "properties", clause: "full.partial" };

class Ring extends SharedRing {
  override write(source: Float32Array, offset = 0, count = source.length - offset): number {
    // Wrong: it is cut to the capacity, not to the room.
    const taken = Math.min(count, this.slots - 1);
    this.copyIn(this.index(WRITE), source, offset, taken);
    return this.advance(WRITE, taken);
  }
}

export default sharedAdapter(Ring);
