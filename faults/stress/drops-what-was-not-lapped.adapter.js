import { LossyRing } from "../right/stress/lossy.js";
import { adapt, READ, WRITE } from "../right/stress/ring.js";

export const fault = {
  kind: "A lossy ring loses what was not overwritten",
  only: "only when it is lapped in mid-call",
  stage: "stress",
  clause: "threads.no-loss",
};

class Ring extends LossyRing {
  claim(position, count) {
    if (super.claim(position, count)) return true;
    // Wrong: a reader that was lapped goes on with the newest element, and not with the oldest that is left.
    if (!this.isProducer) {
      const oldest = this.load(READ);
      super.claim(oldest, Math.max(0, (this.load(WRITE) - 1 - oldest) | 0));
    }
    return false;
  }
}

export default { ...adapt(Ring), whenFull: "overwrite" };
