import type { Fault } from "../../spec/fault.js";
import { adapterFor, Ring } from "./bases/ring.js";

export const fault: Fault = {
  kind: "A check fails when the other side moves",
  stage: "interleave",
  clause: "call.no-throw",
};

class Broken extends Ring {
  override read(target: Float32Array): number {
    const before = this.queued();
    const count = super.read(target);
    // Wrong: the producer may have written meanwhile.
    if (count > before) throw new Error("read more than was queued");
    return count;
  }
}

export default adapterFor(Broken);
