import type { Fault } from "../../spec/fault.js";
import { READ, SharedRing, sharedAdapter, WRITE } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A question gets a wrong answer",
  only: "only at the wrap",
  stage: "properties",
  clause: "state.exact",
};

class Ring extends SharedRing {
  override isFull(): boolean {
    // Wrong: after the last slot comes slot 0.
    return this.index(WRITE) + 1 === this.index(READ);
  }
}

export default sharedAdapter(Ring, "available", "isFull", "isEmpty");
