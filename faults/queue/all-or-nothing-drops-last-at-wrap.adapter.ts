import type { Chunk } from "../../spec/chunks.js";
import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = {
  kind: "All-or-nothing says yes and drops the last element",
  only: "only at the wrap",
  stage: "properties",
  clause: "read.count",
};

class Ring extends LocalRing {
  override write(source: Chunk): number {
    const taken = super.write(source);
    // Wrong: a write that fills a ring which has wrapped is counted one short.
    if (taken > 1 && this.room() === 0 && this.oldest > 0) this.count--;
    return taken;
  }
}

export default localAdapter(Ring, { whenFull: "reject" });
