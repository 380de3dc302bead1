import textbook from "../right/delay/textbook-delay.adapter.js";

export const fault = { kind: "A delay does not start silent", stage: "properties", clause: "delay.starts-silent" };

export default {
  ...textbook,
  // Wrong: the slots of a new plain array are not zeros.
  createRing: ({ capacity }) => ({ samples: new Array(capacity), index: 0 }),
  attachConsumer: (line) => ({ pop: () => Number(line.samples[line.index]) }),
};
