/** Bytes under a pipe's rule. `mayTake(length, room, capacity)` says how many of a write are taken. */
export const pipeAdapter = (mayTake) => ({
  threads: "none",
  element: "uint8",
  whenFull: "pipe",
  createRing: ({ capacity }) => ({ capacity, bytes: [] }),
  attachProducer: (pipe) => ({
    write(source) {
      const count = mayTake(source.length, pipe.capacity - pipe.bytes.length, pipe.capacity);
      for (const byte of source.subarray(0, count)) pipe.bytes.push(byte);
      return count;
    },
  }),
  attachConsumer: (pipe) => ({
    read(target) {
      const taken = pipe.bytes.splice(0, target.length);
      target.set(taken);
      return taken.length;
    },
  }),
});
