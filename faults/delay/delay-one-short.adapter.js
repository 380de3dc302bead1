import textbook from "../right/delay/textbook-delay.adapter.js";

export const fault = { kind: "A delay has the wrong length", stage: "properties", clause: "delay.fixed" };

export default {
  ...textbook,
  // Wrong: the index has already moved on, and stands at the oldest sample.
  attachConsumer: (line) => ({ pop: () => line.samples[(line.index + 1) % line.samples.length] }),
};
