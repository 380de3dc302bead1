import type { Chunk } from "../../spec/chunks.js";
import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = { kind: "A value is narrowed", stage: "properties", clause: "value.exact" };

class Ring extends LocalRing {
  override write(source: Chunk): number {
    // Wrong: the samples pass through 32 bits.
    return super.write(Float32Array.from(source as Float64Array));
  }
}

export default localAdapter(Ring, { element: "float64" });
