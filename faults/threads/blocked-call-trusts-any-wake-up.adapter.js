import { adapterFor, blocking, CHANGES, channel, WRITER_GONE } from "./bases/channel.js";

export const fault = {
  kind: "A blocking call returns without what it waited for",
  stage: "interleave",
  clause: "short.block",
};

export default adapterFor(
  {
    *until(ring, isReady, gone) {
      if (gone !== WRITER_GONE) return yield* channel.until(ring, isReady, gone);
      const changes = Atomics.load(ring.words, CHANGES);
      const isLastChance = Atomics.load(ring.words, gone) === 1;
      // Wrong: the change may be the late announcement of an element that has been taken.
      if (!isReady() && !isLastChance) yield changes;
      return isReady();
    },
  },
  blocking,
);
