import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = { kind: "Touching the pages changes them", stage: "properties", clause: "touch.harmless" };

class Ring extends SharedRing {
  touch(): void {
    // Wrong: some of these slots are in use.
    for (let slot = 0; slot < this.slots; slot += 1024) this.data[slot] = 0;
  }
}

export default sharedAdapter(Ring, "touch");
