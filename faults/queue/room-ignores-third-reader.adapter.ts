import type { Fault } from "../../spec/fault.js";
import { BroadcastRing, broadcastAdapter } from "../right/queue/broadcast-ring.js";

export const fault: Fault = {
  kind: "A broadcast forgets a reader",
  only: "only for three readers",
  stage: "properties",
  clause: "broadcast.everyone",
};

class Ring extends BroadcastRing {
  override room(): number {
    // Wrong: there may be more than two readers.
    return this.data.length - Math.max(this.lag(1), this.indices.length > 2 ? this.lag(2) : 0);
  }
}

export default broadcastAdapter(Ring);
