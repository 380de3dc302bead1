import textbook from "../right/delay/textbook-delay.adapter.js";

export const fault = { kind: "A delay reports empty", stage: "properties", clause: "delay.never-refuses" };

export default {
  ...textbook,
  // Wrong: silence is output too.
  attachConsumer: (line) => ({ pop: () => line.samples[line.index] || undefined }),
};
