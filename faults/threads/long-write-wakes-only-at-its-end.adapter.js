import { adapterFor, blocking } from "./bases/channel.js";

export const fault = { kind: "A wake-up is lost", stage: "interleave", clause: "threads.progress" };

export default adapterFor(
  {
    *write(ring, source) {
      let taken = 0;
      while (taken < source.length && (yield* this.store(ring, source[taken]))) taken++;
      // Wrong: a write that is longer than the room never gets here unless the reader is awake.
      this.announce(ring);
      return taken;
    },
  },
  blocking,
);
