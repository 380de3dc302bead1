import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = { kind: "A short read breaks its policy", stage: "properties", clause: "short.reject" };

class Ring extends LocalRing {
  override gives(count: number): number {
    // Wrong: one frame too few is let through.
    return count > this.count + 1 ? 0 : Math.min(count, this.count);
  }
}

export default localAdapter(Ring, { whenShort: "reject" });
