import type { Chunk } from "../../spec/chunks.js";
import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = {
  kind: '"Overwrite" drops the newest',
  only: "only for chunks longer than the ring",
  stage: "properties",
  clause: "full.overwrite",
};

class Ring extends LocalRing {
  override write(source: Chunk): number {
    // Wrong: of a write longer than the ring, it is the end that should stay.
    super.write(source, 0, Math.min(source.length, this.capacity));
    return source.length;
  }
}

export default localAdapter(Ring, { whenFull: "overwrite", element: "int32" });
