import { RingBuffer } from "ringbuf.js";

export default {
  name: "ringbuf.js",
  threads: "spsc",
  createRing: ({ capacity }) => RingBuffer.getStorageForCapacity(capacity, Float32Array),
  attachProducer(handle) {
    const ring = new RingBuffer(handle, Float32Array);
    return { write: (source) => ring.push(source), available: () => ring.availableWrite() };
  },
  attachConsumer(handle) {
    const ring = new RingBuffer(handle, Float32Array);
    return { read: (target) => ring.pop(target), available: () => ring.availableRead() };
  },
};
