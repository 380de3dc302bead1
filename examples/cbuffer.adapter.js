import CBuffer from "CBuffer";

export default {
  name: "CBuffer",
  threads: "none",
  element: "any",
  whenFull: "overwrite",
  createRing: ({ capacity }) => new CBuffer(capacity),
  attachProducer: (ring) => ({ push: (value) => ring.push(value) > 0, isFull: () => ring.isFull() }),
  attachConsumer: (ring) => ({
    pop: () => ring.shift(),
    // `get` takes any index, and wraps it round the storage.
    at: (index) => (index >= 0 && index < ring.length ? ring.get(index) : undefined),
    available: () => ring.length,
    clear: () => ring.empty(),
  }),
};
