import type { Adapter } from "../../spec/adapter.js";
import { attachConsumer, attachProducer, createRing, type MessagesHandle } from "../messages.js";
import { without } from "./without.js";

export default {
  name: "messages",
  description: "Length-prefixed byte records, copied or handled in place as one view",
  threads: "spsc",
  layout: "messages",
  holds: (requested) => Math.ceil(requested / 8) * 8,
  maxMessage: (capacity) => capacity - 4,
  createRing,
  attachProducer,
  attachConsumer: (handle) => without(attachConsumer(handle), "nextLength"),
  variants: {
    signals: { createRing: ({ capacity }) => createRing({ capacity, wait: true, close: true }) },
    // `pop` allocates the array that it returns, so only a consumer that does without it is real-time.
    "without-pop": {
      realtime: true,
      attachConsumer: (handle) => without(attachConsumer(handle), "nextLength", "pop"),
    },
  },
} satisfies Adapter<MessagesHandle>;
