export const fault = { kind: "A bulk copy forgets the index", stage: "properties", clause: "order.fifo" };

function createQueue(capacity) {
  const store = new Int16Array(capacity);
  let start = 0;
  let length = 0;
  return {
    write(source) {
      const count = Math.min(source.length, capacity - length);
      const end = (start + length) % capacity;
      // Wrong: the quick path leaves out `end`, and copies to slot 0.
      if (count > 1 && end + count <= capacity) store.set(source.subarray(0, count));
      else for (let i = 0; i < count; i++) store[(end + i) % capacity] = source[i];
      length += count;
      return count;
    },
    pop() {
      if (length === 0) return undefined;
      const oldest = store[start];
      start = (start + 1) % capacity;
      length--;
      return oldest;
    },
  };
}

export default {
  threads: "none",
  element: "int16",
  createRing: ({ capacity }) => createQueue(capacity),
  attachProducer: ({ write }) => ({ write }),
  attachConsumer: ({ pop }) => ({ pop }),
};
