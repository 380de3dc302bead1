import type { Fault } from "../../spec/fault.js";
import { READ, SharedRing, sharedAdapter, WRITE } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A cached index goes stale",
  only: "only if `available` is never called",
  stage: "properties",
  clause: "write.count",
};

class Ring extends SharedRing {
  #cachedRead = 0;

  override room(): number {
    this.#cachedRead = this.index(READ);
    return super.room();
  }

  override write(source: Float32Array): number {
    // Wrong: only `room` refreshes the cached index.
    const taken = Math.min(source.length, (this.#cachedRead - this.index(WRITE) - 1 + this.slots) % this.slots);
    this.copyIn(this.index(WRITE), source, 0, taken);
    return this.advance(WRITE, taken);
  }
}

export default sharedAdapter(Ring, "available");
