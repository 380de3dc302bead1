import { claimingRealTime, PlainRing, WRITE } from "./plain-ring.js";

export const fault = {
  kind: "A real-time call notifies with nobody waiting",
  stage: "realtime",
  clause: "realtime.quiet-notify",
};

class Ring extends PlainRing {
  write(source) {
    const count = super.write(source);
    // Wrong: it takes a lock inside the engine, waiter or not.
    Atomics.notify(this.header, WRITE);
    return count;
  }
}

export default claimingRealTime(Ring);
