import { adaptSequenced, SequencedQueue } from "./sequenced.js";

const plain = adaptSequenced(SequencedQueue);
const later = (call) => async (value) => call(await value);

export default {
  ...plain,
  variants: {
    "one consumer": { threads: "mpsc" },
    "with promises": {
      attachProducer: (handle) => ({ push: later(plain.attachProducer(handle).push) }),
      attachConsumer: (handle) => ({ pop: later(plain.attachConsumer(handle).pop) }),
    },
  },
};
