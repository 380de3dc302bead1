import { BLOCKS, BlockingRing } from "../right/stress/blocking.js";
import { adapt, EVENTS } from "../right/stress/ring.js";

export const fault = {
  kind: "A wake-up is lost",
  only: "only in a blocking read, on a ring with no close",
  stage: "stress",
  clause: "wait.wakes",
};

class Ring extends BlockingRing {
  sleepUntilMovable() {
    if (this.isProducer) return super.sleepUntilMovable();
    // Wrong: the event count is loaded after the check, so a write between the two is taken for old news.
    while (this.movable() <= 0) Atomics.wait(this.header, EVENTS, this.load(EVENTS));
    return true;
  }
}

export default { ...adapt(Ring), ...BLOCKS };
