import type { Fault } from "../../spec/fault.js";
import { READ, SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "Clearing mixes a length with an offset",
  only: "only at the wrap",
  stage: "properties",
  clause: "clear.discards",
};

class Ring extends SharedRing {
  override clear(): void {
    // Wrong: what lies past the wrap stays.
    this.skip(this.slots - this.index(READ));
  }
}

export default sharedAdapter(Ring, "clear", "isEmpty");
