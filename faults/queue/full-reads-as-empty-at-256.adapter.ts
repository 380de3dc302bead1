import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = {
  kind: "Full reads as empty",
  only: "only at one capacity",
  stage: "properties",
  clause: "read.count",
};

class Ring extends LocalRing {
  override gives(count: number): number {
    // Wrong: rings of up to 256 keep their count in a byte, and 256 does not fit.
    return Math.min(count, this.capacity <= 256 ? this.count & 0xff : this.count);
  }
}

export default localAdapter(Ring, {});
