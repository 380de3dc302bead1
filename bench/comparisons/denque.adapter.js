import Denque from "denque";

export default {
  name: "denque",
  threads: "none",
  element: "any",
  createRing: ({ capacity }) => ({ queue: new Denque(), capacity }),
  attachProducer: ({ queue, capacity }) => ({ push: (value) => queue.length < capacity && queue.push(value) > 0 }),
  attachConsumer: ({ queue }) => ({ pop: () => queue.shift() }),
};
