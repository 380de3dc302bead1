import textbook from "../right/delay/textbook-delay.adapter.js";

export const fault = {
  kind: "A delay never returns",
  only: "only at capacity 1",
  stage: "properties",
  clause: "call.returns",
};

export default {
  ...textbook,
  attachConsumer: (line) => ({
    pop() {
      const delay = line.samples.length - 1;
      let slot = line.index - 1 - delay;
      // Wrong: a lap is `delay + 1` slots, and this adds nothing where the delay is 0.
      while (slot < 0) slot += delay && delay + 1;
      return line.samples[slot];
    },
  }),
};
