import { BLOCKS, BlockingRing } from "../right/stress/blocking.js";
import { adapt, EVENTS } from "../right/stress/ring.js";

export const fault = {
  kind: "The end is reported with data unread",
  only: "only by a blocking read",
  stage: "stress",
  clause: "close.drains",
};

class Ring extends BlockingRing {
  sleepUntilMovable() {
    for (;;) {
      const events = this.load(EVENTS);
      if (this.movable() > 0) return true;
      // Wrong: the last write and the close can both fall between the check above and this one.
      if (this.peerClosed()) return false;
      Atomics.wait(this.header, EVENTS, events);
    }
  }
}

export default { ...adapt(Ring, "close"), ...BLOCKS };
