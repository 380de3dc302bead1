import { CircularBuffer } from "mnemonist";

/** The same adapter serves any version of the package. */
export const bufferAdapter = (Buffer) => ({
  threads: "none",
  element: "float64",
  whenFull: "overwrite",
  createRing: ({ capacity }) => new Buffer(Float64Array, capacity),
  attachProducer: (buffer) => ({
    push: (value) => buffer.push(value) > 0,
    unshift: (value) => buffer.unshift(value) > 0,
  }),
  attachConsumer: (buffer) => ({
    pop: () => buffer.shift(),
    popLast: () => buffer.pop(),
    peek: () => buffer.peekFirst(),
    peekLast: () => buffer.peekLast(),
    available: () => buffer.size,
    clear: () => buffer.clear(),
  }),
});

export default bufferAdapter(CircularBuffer);
