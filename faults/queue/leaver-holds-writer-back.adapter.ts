import type { Fault } from "../../spec/fault.js";
import { BroadcastRing, broadcastAdapter } from "../right/queue/broadcast-ring.js";

export const fault: Fault = { kind: "A broadcast forgets a reader", stage: "properties", clause: "broadcast.leave" };

class Ring extends BroadcastRing {
  override leave(reader: number): void {
    // Wrong: it catches up once, and then falls behind again.
    Atomics.store(this.indices, reader, Atomics.load(this.indices, 0));
  }
}

export default broadcastAdapter(Ring);
