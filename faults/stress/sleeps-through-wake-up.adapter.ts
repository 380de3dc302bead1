import type { Fault } from "../../spec/fault.js";
import { adapt, EVENTS, Ring } from "../right/stress/ring.js";

export const fault: Fault = {
  kind: "A wake-up is lost",
  stage: "stress",
  clause: "wait.wakes",
};

class Sleepy extends Ring {
  override waitFor(count: number, timeoutMs: number): boolean {
    const deadline = performance.now() + timeoutMs;
    while (this.available() < count) {
      // Wrong: loaded after the check, so an event between the two is taken for old news.
      const events = this.load(EVENTS);
      if (Atomics.wait(this.header, EVENTS, events, deadline - performance.now()) === "timed-out") return false;
    }
    return true;
  }
}

export default adapt(Sleepy, "waitFor");
