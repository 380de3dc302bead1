import { adapterFor, awaiting } from "./bases/channel.js";

export const fault = { kind: "A wake-up is lost", stage: "interleave", clause: "wait.wakes" };

export default adapterFor(
  {
    *push(ring, value) {
      const before = this.queued(ring);
      const isTaken = yield* this.store(ring, value);
      // Wrong: the reader may have emptied the ring, and gone to sleep, since the look above.
      if (before === 0 || before === ring.slots.length - 1) this.announce(ring);
      return isTaken;
    },
  },
  awaiting,
);
