import type { Fault } from "../../spec/fault.js";
import { adapt, READ, Ring, WRITE } from "../right/stress/ring.js";

export const fault: Fault = {
  kind: "A clear or flush stores the other side's index",
  stage: "stress",
  clause: "flush.discards",
};

class Flushing extends Ring {
  flush(): void {
    // Wrong: a pop in progress puts the read index back, and with it all that was flushed.
    this.publish(READ, this.load(WRITE));
  }
}

export default adapt(Flushing, "flush");
