import PFifo from "p-fifo";

export default {
  threads: "none",
  element: "any",
  whenFull: "grow",
  whenShort: "block",
  createRing: () => new PFifo(),
  // The promise that its push gives settles only once the value has been taken, so it is not the answer to "is it queued?".
  attachProducer: (fifo) => ({ push: (value) => (fifo.push(value), true) }),
  attachConsumer: (fifo) => ({ pop: () => fifo.shift(), isEmpty: () => fifo.isEmpty() }),
};
