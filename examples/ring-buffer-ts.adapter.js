import { RingBuffer } from "ring-buffer-ts";

export default {
  name: "ring-buffer-ts",
  threads: "none",
  element: "any",
  whenFull: "overwrite",
  createRing: ({ capacity }) => new RingBuffer(capacity),
  attachProducer: (ring) => ({
    push(value) {
      ring.add(value);
      return true;
    },
    isFull: () => ring.isFull(),
  }),
  attachConsumer: (ring) => ({
    pop: () => ring.removeFirst(),
    peek: () => ring.getFirst(),
    at: (index) => ring.get(index),
    available: () => ring.getBufferLength(),
    isEmpty: () => ring.isEmpty(),
    clear: () => ring.clear(),
  }),
};
