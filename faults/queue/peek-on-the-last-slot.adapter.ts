import type { Fault } from "../../spec/fault.js";
import { READ, SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A peek is off by one at the wrap",
  only: "only at the wrap",
  stage: "properties",
  clause: "peek.exact",
};

class Ring extends SharedRing {
  override at(index: number): number | undefined {
    if (index < 0 || index >= this.size()) return undefined;
    const slot = this.index(READ) + index;
    // Wrong: `slots` itself is already past the end.
    return this.data[slot > this.slots ? slot - this.slots : slot];
  }
}

export default sharedAdapter(Ring, "peek", "at");
