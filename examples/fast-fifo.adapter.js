import FastFIFO from "fast-fifo";

/** The same adapter serves any version of the package. */
export const fifoAdapter = (Fifo) => ({
  threads: "none",
  element: "any",
  whenFull: "grow",
  // It starts with a segment of 16, whatever is asked for.
  createRing: () => new Fifo(),
  attachProducer: (fifo) => ({ push: (value) => (fifo.push(value), true) }),
  attachConsumer: (fifo) => ({ pop: () => fifo.shift(), peek: () => fifo.peek(), isEmpty: () => fifo.isEmpty() }),
});

export default fifoAdapter(FastFIFO);
