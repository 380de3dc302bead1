import type { Fault } from "../../spec/fault.js";
import { adapt, EVENTS, Ring } from "../right/stress/ring.js";

export const fault: Fault = {
  kind: "The end is reported with data unread",
  stage: "stress",
  clause: "close.drains",
};

class Hasty extends Ring {
  override waitFor(count: number, timeoutMs: number): boolean {
    const deadline = performance.now() + timeoutMs;
    for (;;) {
      const events = this.load(EVENTS);
      if (this.available() >= count) return true;
      // Wrong: a last push and the close may both have come since the check above.
      if (this.peerClosed()) return false;
      if (Atomics.wait(this.header, EVENTS, events, deadline - performance.now()) === "timed-out") return false;
    }
  }
}

export default adapt(Hasty, "waitFor", "close", "peerClosed");
