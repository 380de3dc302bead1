import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = { kind: "A call gives the wrong type", stage: "properties", clause: "call.result" };

class Ring extends LocalRing {
  override push(value: unknown): boolean {
    // Wrong: like an array's `push`, it gives the new length.
    return (super.push(value) && this.count) as unknown as boolean;
  }
}

export default localAdapter(Ring, {}, "push", "pop");
