// One index: the slot that is written next holds the oldest sample.
export default {
  threads: "none",
  element: "float64",
  delay: (capacity) => capacity - 1,
  createRing: ({ capacity }) => ({ samples: new Float64Array(capacity), index: 0 }),
  attachProducer: (line) => ({
    push(sample) {
      line.samples[line.index] = sample;
      line.index = (line.index + 1) % line.samples.length;
      return true;
    },
  }),
  attachConsumer: (line) => ({ pop: () => line.samples[line.index] }),
};
