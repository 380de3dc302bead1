import { adapterFor, awaiting, CHANGES } from "./bases/channel.js";

export const fault = { kind: "A wake-up is lost", stage: "interleave", clause: "wait.wakes" };

export default adapterFor(
  {
    *until({ words }, isReady, gone) {
      for (;;) {
        const isLastChance = Atomics.load(words, gone) === 1;
        if (isReady()) return true;
        if (isLastChance) return false;
        // Wrong: a change that was made since the look above is already in this count.
        yield Atomics.load(words, CHANGES);
      }
    },
  },
  awaiting,
);
