import { AwaitingRing, awaitingSides, BLOCKS } from "../right/stress/blocking.js";
import { adapt, EVENTS } from "../right/stress/ring.js";

export const fault = {
  kind: "A wake-up is lost",
  only: "only across an await",
  stage: "stress",
  clause: "wait.wakes",
};

class Ring extends AwaitingRing {
  async untilMovable() {
    if (this.isProducer) return super.untilMovable();
    while (this.movable() <= 0) {
      if (this.peerClosed()) return this.movable() > 0;
      // Wrong: the event count is loaded after the checks.
      await Atomics.waitAsync(this.header, EVENTS, this.load(EVENTS)).value;
    }
    return true;
  }
}

export default { ...adapt(Ring), ...BLOCKS, ...awaitingSides(Ring) };
