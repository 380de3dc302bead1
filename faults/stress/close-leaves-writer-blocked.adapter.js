import { BLOCKS, BlockingRing } from "../right/stress/blocking.js";
import { adapt, CONSUMER_CLOSED } from "../right/stress/ring.js";

export const fault = {
  kind: "A wake-up is lost",
  only: "only when the consumer closes on a blocked write",
  stage: "stress",
  clause: "wait.wakes",
};

class Ring extends BlockingRing {
  close() {
    if (this.isProducer) super.close();
    // Wrong: nobody is notified.
    else Atomics.store(this.header, CONSUMER_CLOSED, 1);
  }
}

export default { ...adapt(Ring, "write", "read", "close"), ...BLOCKS };
