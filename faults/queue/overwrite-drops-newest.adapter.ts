import type { Chunk } from "../../spec/chunks.js";
import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = { kind: '"Overwrite" drops the newest', stage: "properties", clause: "full.overwrite" };

class Ring extends LocalRing {
  override write(source: Chunk): number {
    // Wrong: it is the oldest that should make way.
    super.write(source, 0, Math.min(source.length, this.room()));
    return source.length;
  }
}

export default localAdapter(Ring, { whenFull: "overwrite" }, "available", "peek");
