import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = {
  kind: "A popped object is still referenced",
  stage: "properties",
  clause: "pop.releases",
};

class Ring extends LocalRing {
  override drop(count: number): number {
    // Wrong: the slots keep their objects.
    this.oldest = this.slot(count);
    this.count -= count;
    return count;
  }
}

export default localAdapter(Ring, { element: "any" }, "push", "pop");
