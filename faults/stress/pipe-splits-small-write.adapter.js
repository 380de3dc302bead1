import { adaptSequenced, SequencedQueue } from "../right/stress/sequenced.js";

export const fault = {
  kind: "A small write to a pipe is split",
  only: "only when another producer takes the room",
  stage: "stress",
  clause: "full.pipe",
};

export default {
  ...adaptSequenced(SequencedQueue),
  threads: "mpsc",
  whenFull: "pipe",
  attachProducer(handle) {
    const queue = new SequencedQueue(handle);
    const { ends, slots } = handle;
    return {
      write(source) {
        const room = slots.length - ((Atomics.load(ends, 0) - Atomics.load(ends, 1)) | 0);
        if (source.length <= slots.length && source.length > room) return 0;
        // Wrong: the room was looked at, and not claimed.
        let taken = 0;
        while (taken < source.length && queue.push(source[taken])) taken++;
        return taken;
      },
    };
  },
};
