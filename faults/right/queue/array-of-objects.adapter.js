// No ring at all underneath. A negative index counts from the newest, and the producer's room is always the capacity.
export default {
  threads: "none",
  element: "any",
  whenFull: "overwrite",
  createRing: ({ capacity }) => ({ items: [], capacity }),
  attachProducer: ({ items, capacity }) => ({
    push(item) {
      if (items.push(item) > capacity) items.shift();
      return true;
    },
    available: () => capacity,
  }),
  attachConsumer: ({ items }) => ({
    pop: () => items.shift(),
    at: (index) => items.at(index),
    skip: (count) => items.splice(0, count).length,
    clear: () => void items.splice(0),
  }),
};
