import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = { kind: "Discarding goes wrong", stage: "properties", clause: "flush.discards" };

class Ring extends LocalRing {
  override flush(): void {
    // Wrong: the newest frame stays.
    this.drop(Math.max(0, this.count - 1));
  }
}

export default localAdapter(Ring, {}, "flush", "available");
