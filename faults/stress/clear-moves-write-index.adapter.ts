import type { Fault } from "../../spec/fault.js";
import { adapt, READ, Ring, WRITE } from "../right/stress/ring.js";

export const fault: Fault = {
  kind: "A clear or flush stores the other side's index",
  stage: "stress",
  clause: "clear.discards",
};

class Rewinding extends Ring {
  override clear(): void {
    // Wrong: a push in progress puts the write index back, and with it all that was cleared.
    this.publish(WRITE, this.load(READ));
  }
}

export default adapt(Rewinding, "clear");
