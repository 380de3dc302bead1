import { type Chunk, framesIn } from "../../spec/chunks.js";
import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = {
  kind: "A short cut for whole blocks skips a check",
  only: "only for 128 frames that start at a multiple of 128",
  stage: "properties",
  clause: "full.partial",
};

const QUANTUM = 128;

class Ring extends LocalRing {
  override write(source: Chunk): number {
    const slot = this.slot(this.count);
    const isWhole = framesIn(this.shape, source) === QUANTUM && slot % QUANTUM === 0 && slot + QUANTUM <= this.capacity;
    if (!isWhole) return super.write(source);
    // Wrong: the short cut does not ask whether there is room.
    (this.storage as Float32Array).set(source as Float32Array, slot);
    this.count += QUANTUM;
    return QUANTUM;
  }
}

export default localAdapter(Ring, {});
