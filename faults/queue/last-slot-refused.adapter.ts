import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = { kind: "The ring holds less than it says", stage: "properties", clause: "write.count" };

class Ring extends SharedRing {
  override room(): number {
    // Wrong: the spare slot has been taken off already.
    return Math.max(0, super.room() - 1);
  }
}

export default sharedAdapter(Ring, "available", "isFull");
