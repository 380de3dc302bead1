/** The adapter of a queue of any values that is its own producer and consumer. */
export function oneThread(createRing, traits = {}) {
  return {
    threads: "none",
    element: "any",
    whenFull: "reject",
    createRing,
    attachProducer: (queue) => ({ push: (value) => queue.push(value) }),
    attachConsumer: (queue) => ({ pop: () => queue.pop() }),
    ...traits,
  };
}
