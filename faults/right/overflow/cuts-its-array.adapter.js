/** Its head and its array grow for a thousand elements, and then the used part is cut off. */
export default {
  threads: "none",
  element: "any",
  whenFull: "grow",
  createRing: () => ({ items: [], head: 0 }),
  attachProducer: (queue) => ({ push: (value) => queue.items.push(value) > 0 }),
  attachConsumer: (queue) => ({
    pop() {
      if (queue.head === queue.items.length) return undefined;
      const value = queue.items[queue.head];
      queue.items[queue.head++] = undefined;
      if (queue.head > 1024 && 2 * queue.head > queue.items.length) {
        queue.items = queue.items.slice(queue.head);
        queue.head = 0;
      }
      return value;
    },
  }),
};
