import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter, WRITE } from "../right/queue/shared-ring.js";

export const fault: Fault = { kind: "Each producer keeps its own index", stage: "properties", clause: "sides.shared" };

class Ring extends SharedRing {
  #next = 0;

  override write(source: Float32Array): number {
    const taken = Math.min(source.length, this.room());
    // Wrong: another producer may have moved the write index.
    this.copyIn(this.#next, source, 0, taken);
    this.#next = (this.#next + taken) % this.slots;
    return this.advance(WRITE, taken);
  }
}

export default { ...sharedAdapter(Ring), threads: "mpsc" };
