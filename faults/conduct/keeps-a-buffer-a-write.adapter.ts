import type { Chunk } from "../../spec/chunks.js";
import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = { kind: "Memory grows without limit", stage: "properties", clause: "memory.bounded" };

const pool: Uint8Array[] = [];

class Ring extends LocalRing {
  override write(source: Chunk): number {
    // Wrong: each write adds a buffer to the pool, and none is ever taken from it.
    pool.push(new Uint8Array(2 ** 22).fill(1));
    return super.write(source);
  }
}

export default localAdapter(Ring, {});
