import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = {
  kind: "Clearing mixes a length with an offset",
  stage: "properties",
  clause: "clear.discards",
};

class Ring extends LocalRing {
  override clear(): void {
    // Wrong: what is queued is `count` long; taking `oldest` off it treats it as the place where it ends.
    this.drop(Math.max(0, this.count - this.oldest));
  }
}

export default localAdapter(Ring, {}, "push", "pop", "available", "clear");
