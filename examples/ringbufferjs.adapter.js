import RingBuffer from "ringbufferjs";

export default {
  name: "ringbufferjs",
  threads: "none",
  element: "any",
  whenFull: "overwrite",
  createRing: ({ capacity }) => new RingBuffer(capacity),
  attachProducer: (ring) => ({ push: (value) => ring.enq(value) > 0, isFull: () => ring.isFull() }),
  attachConsumer: (ring) => ({
    // Both throw when the ring is empty.
    pop: () => (ring.isEmpty() ? undefined : ring.deq()),
    peek: () => (ring.isEmpty() ? undefined : ring.peek()),
    available: () => ring.size(),
    isEmpty: () => ring.isEmpty(),
  }),
};
