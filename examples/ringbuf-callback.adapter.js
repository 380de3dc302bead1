import { RingBuffer } from "ringbuf.js";
import plain from "./ringbuf.adapter.js";

// writeCallback hands out both slices at once. When its callback returns 0, it queues all of them.
export default {
  ...plain,
  name: "ringbuf.js with writeCallback",
  attachProducer(handle) {
    const ring = new RingBuffer(handle, Float32Array);
    return {
      write: (source) => ring.push(source),
      writeSlices: (fill, max = Infinity) =>
        ring.writeCallback(max, (first, second) => {
          const done = fill(first, 0);
          return done === first.length && second.length > 0 ? done + fill(second, done) : done;
        }),
      available: () => ring.availableWrite(),
    };
  },
};
