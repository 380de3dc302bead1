import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter, WRITE } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A zero-length call blocks or takes the wrap branch",
  only: "only when writing",
  stage: "properties",
  clause: "count.zero",
};

class Ring extends SharedRing {
  override write(source: Float32Array, offset = 0, count = source.length - offset): number {
    const [start, taken] = [this.index(WRITE), Math.min(count, this.room())];
    if (count > 0) return super.write(source, offset, count);
    const end = (start + taken) % this.slots;
    // Wrong: an end equal to the start is an empty copy, and not one that wraps.
    return this.advance(WRITE, end > start ? end - start : this.slots - 1 - start + end);
  }
}

export default sharedAdapter(Ring);
