import type { Fault } from "../../spec/fault.js";
import { ContiguousRing, contiguousAdapter } from "../right/messages/contiguous-ring.js";

export const fault: Fault = { kind: "A message never fits an empty ring", stage: "properties", clause: "message.fits" };

class Ring extends ContiguousRing {
  override rewind(): void {
    // Wrong: the indices stay where they are, and a long message fits neither before nor after them.
    [this.head, this.end] = [this.tail, undefined];
  }
}

export default contiguousAdapter(Ring);
