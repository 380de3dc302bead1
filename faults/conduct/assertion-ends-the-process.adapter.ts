import type { Chunk } from "../../spec/chunks.js";
import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = { kind: "A call ends the process", stage: "properties", clause: "call.no-crash" };

class Ring extends LocalRing {
  override write(source: Chunk): number {
    // Wrong: a full ring is taken for a state that cannot happen.
    if (this.room() === 0) process.kill(process.pid, "SIGKILL");
    return super.write(source);
  }
}

export default localAdapter(Ring, {});
