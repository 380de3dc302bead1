import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = {
  kind: "A popped object is still referenced",
  only: "only after `clear`",
  stage: "properties",
  clause: "pop.releases",
};

class Ring extends LocalRing {
  override clear(): void {
    // Wrong: the slots keep their objects.
    this.count = 0;
  }
}

export default localAdapter(Ring, { element: "any" }, "clear");
