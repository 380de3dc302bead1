import { adapterFor, blocking, CHANGES } from "./bases/channel.js";

export const fault = { kind: "A blocking reader loses the tail", stage: "interleave", clause: "close.drains" };

export default adapterFor(
  {
    *until({ words }, isReady, gone) {
      for (;;) {
        const changes = Atomics.load(words, CHANGES);
        if (isReady()) return true;
        // Wrong: the peer may have written and closed since the look above.
        if (Atomics.load(words, gone) === 1) return false;
        yield changes;
      }
    },
  },
  blocking,
);
