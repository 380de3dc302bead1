import { adapterFor, Ring, WRITE } from "./bases/ring.js";
import { WaitableRing } from "./bases/waitable.js";

export const fault = { kind: "A wake-up is lost", stage: "interleave", clause: "wait.wakes" };

class Broken extends WaitableRing {
  publish(word, index) {
    const wasEmpty = this.queued() === 0;
    Ring.prototype.publish.call(this, word, index);
    // Wrong: the reader may have emptied the ring, and gone to sleep, since the look above.
    if (word !== WRITE || wasEmpty) this.announce();
  }
}

export default adapterFor(Broken);
