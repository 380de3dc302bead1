import { RingBuffer } from "ringbuf.js";
import plain from "./ringbuf.adapter.js";

// ringbuf.js takes the length before the offset. Given an offset and no length, it passes the end of the array.
export default {
  ...plain,
  name: "ringbuf.js with offsets",
  ranges: true,
  attachProducer(handle) {
    const ring = new RingBuffer(handle, Float32Array);
    return {
      write: (source, offset, count) => ring.push(source, count, offset),
      available: () => ring.availableWrite(),
    };
  },
  attachConsumer(handle) {
    const ring = new RingBuffer(handle, Float32Array);
    return { read: (target, offset, count) => ring.pop(target, count, offset), available: () => ring.availableRead() };
  },
};
