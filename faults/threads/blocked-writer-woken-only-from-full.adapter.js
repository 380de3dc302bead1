import { adapterFor, blocking, HEAD, WRITER_GONE } from "./bases/channel.js";

export const fault = { kind: "A wake-up is lost", stage: "interleave", clause: "wait.wakes" };

export default adapterFor(
  {
    *pop(ring) {
      if (!(yield* this.until(ring, () => this.queued(ring) > 0, WRITER_GONE))) return undefined;
      const wasFull = this.queued(ring) === ring.slots.length - 1;
      const value = ring.slots[Atomics.load(ring.words, HEAD)];
      this.advance(ring, HEAD);
      // Wrong: the writer may have filled the ring, and gone to sleep, since the look above.
      if (wasFull) this.announce(ring);
      return value;
    },
  },
  blocking,
);
