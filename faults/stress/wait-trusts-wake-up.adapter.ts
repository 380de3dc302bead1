import type { Fault } from "../../spec/fault.js";
import { adapt, EVENTS, Ring } from "../right/stress/ring.js";

export const fault: Fault = {
  kind: "A wait does not look again after waking",
  stage: "stress",
  clause: "wait.result",
};

class Trusting extends Ring {
  override waitFor(count: number, timeoutMs: number): boolean {
    const events = this.load(EVENTS);
    if (this.available() >= count) return true;
    // Wrong: the peer wakes it after any move, not only after one that makes up the count.
    return Atomics.wait(this.header, EVENTS, events, timeoutMs) !== "timed-out";
  }
}

export default adapt(Trusting, "waitFor");
