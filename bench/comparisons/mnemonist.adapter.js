import { FixedDeque } from "mnemonist";

export default {
  name: "mnemonist",
  threads: "none",
  createRing: ({ capacity }) => new FixedDeque(Float32Array, capacity),
  attachProducer: (deque) => ({ push: (value) => deque.size < deque.capacity && deque.push(value) > 0 }),
  attachConsumer: (deque) => ({ pop: () => deque.shift() }),
};
