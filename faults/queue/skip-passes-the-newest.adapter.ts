import type { Fault } from "../../spec/fault.js";
import { READ, SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = { kind: "Discarding goes wrong", stage: "properties", clause: "skip.exact" };

class Ring extends SharedRing {
  override skip(count: number): number {
    const skipped = Math.min(count, this.size());
    // Wrong: it moves on by what was asked, not by what there was.
    this.advance(READ, count);
    return skipped;
  }
}

export default sharedAdapter(Ring, "skip", "available");
