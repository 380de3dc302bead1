import type { Adapter } from "../../spec/adapter.js";
import { type AudioHandle, attachConsumer, attachProducer, createRing } from "../worklet.js";

export default {
  name: "worklet",
  description: "Planar float32 audio in the shape that process() has; exported as ringkit/audio",
  threads: "spsc",
  layout: "planar",
  ranges: true,
  realtime: true,
  createRing: ({ capacity, channels }) => createRing({ capacity, channels }),
  attachProducer,
  attachConsumer,
  variants: {
    signals: {
      createRing: ({ capacity, channels }) => createRing({ capacity, channels, flush: true, wait: true, close: true }),
    },
  },
} satisfies Adapter<AudioHandle>;
