import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = { kind: "A wait or a close is misreported", stage: "properties", clause: "close.seen" };

class Ring extends LocalRing {
  override peerClosed(): boolean {
    // Wrong: it may be this side that has closed.
    return this.closed.size > 0;
  }
}

export default localAdapter(Ring, {}, "close", "peerClosed");
