import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = { kind: "A wait or a close is misreported", stage: "properties", clause: "wait.result" };

class Ring extends LocalRing {
  override waitFor(side: "producer" | "consumer", count: number, timeoutMs: number): boolean {
    // Wrong: exactly `count` is enough.
    return super.waitFor(side, count + 1, timeoutMs);
  }
}

export default localAdapter(Ring, {}, "available", "waitForAsync");
