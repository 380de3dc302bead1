import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter, WRITE } from "../right/queue/shared-ring.js";

export const fault: Fault = { kind: "Discarding goes wrong", stage: "properties", clause: "reset.discards" };

class Ring extends SharedRing {
  override reset(): void {
    // Wrong: the read index stays where it was.
    this.indices[WRITE] = 0;
  }
}

export default sharedAdapter(Ring, "reset", "available");
