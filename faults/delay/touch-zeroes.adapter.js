import textbook from "../right/delay/textbook-delay.adapter.js";

export const fault = {
  kind: "Touching the pages spoils the contents",
  only: "only in a delay",
  stage: "properties",
  clause: "delay.touch",
};

export default {
  ...textbook,
  attachProducer: (line) => ({
    ...textbook.attachProducer(line),
    touch() {
      // Wrong: the first sample of each page is part of the signal.
      for (let slot = 0; slot < line.samples.length; slot += 512) line.samples[slot] = 0;
    },
  }),
};
