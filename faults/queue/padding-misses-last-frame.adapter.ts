import type { Chunk } from "../../spec/chunks.js";
import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = { kind: "A short read breaks its policy", stage: "properties", clause: "short.pad" };

class Ring extends LocalRing {
  override pad(target: Chunk, from: number, to: number): void {
    // Wrong: `to` is already one past the end.
    super.pad(target, from, to - 1);
  }
}

export default localAdapter(Ring, { layout: "planar", whenShort: "pad" });
