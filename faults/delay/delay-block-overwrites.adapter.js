import textbook from "../right/delay/textbook-delay.adapter.js";

export const fault = {
  kind: "A delay has the wrong length",
  only: "only for blocks",
  stage: "properties",
  clause: "delay.fixed",
};

export default {
  ...textbook,
  attachProducer(line) {
    const { push } = textbook.attachProducer(line);
    // Wrong: with no slots to spare, a block overwrites the samples that its read has to give.
    return { push, write: (source) => source.filter(push).length };
  },
  attachConsumer: (line) => ({
    ...textbook.attachConsumer(line),
    read(target) {
      const { samples, index } = line;
      for (let at = 0; at < target.length; at++)
        target[at] = samples.at((index + at + 1 - target.length) % samples.length);
      return target.length;
    },
  }),
};
