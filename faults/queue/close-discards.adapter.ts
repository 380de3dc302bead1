import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = { kind: "A wait or a close is misreported", stage: "properties", clause: "close.drains" };

class Ring extends LocalRing {
  override close(side: "producer" | "consumer"): void {
    super.close(side);
    // Wrong: the consumer has yet to read this.
    if (side === "producer") this.clear();
  }
}

export default localAdapter(Ring, {}, "close", "peerClosed", "available");
