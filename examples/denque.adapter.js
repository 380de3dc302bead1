import Denque from "denque";

export default {
  name: "denque",
  threads: "none",
  element: "any",
  whenFull: "overwrite",
  createRing: ({ capacity }) => new Denque([], { capacity }),
  attachProducer: (queue) => ({ push: (value) => queue.push(value) > 0, unshift: (value) => queue.unshift(value) > 0 }),
  attachConsumer: (queue) => ({
    pop: () => queue.shift(),
    peek: () => queue.peekFront(),
    popLast: () => queue.pop(),
    peekLast: () => queue.peekBack(),
    at: (index) => queue.peekAt(index),
    available: () => queue.length,
    isEmpty: () => queue.isEmpty(),
    clear: () => queue.clear(),
  }),
};
