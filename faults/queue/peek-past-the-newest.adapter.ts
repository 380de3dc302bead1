import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = {
  kind: "A peek is off by one at the wrap",
  only: "only when full",
  stage: "properties",
  clause: "peek.exact",
};

class Ring extends LocalRing {
  override at(index: number): unknown {
    // Wrong: in a full ring, one past the newest is the oldest again.
    return super.at(this.room() === 0 && index === this.count ? 0 : index);
  }
}

export default localAdapter(Ring, {}, "at");
