import type { Adapter } from "../../spec/adapter.js";
import { type AudioHandle, attachConsumer, attachProducer, createRing } from "../worklet.js";
import { without } from "./without.js";

const producerOf = (handle: AudioHandle) => without(attachProducer(handle), "writeInterleaved", "writeInt16");
const consumerOf = (handle: AudioHandle) => without(attachConsumer(handle), "readInterleaved", "readInt16");

export default {
  name: "worklet",
  description: "Planar float32 audio in the shape that process() has; exported as ringkit/audio",
  threads: "spsc",
  layout: "planar",
  ranges: true,
  realtime: true,
  createRing: ({ capacity, channels }) => createRing({ capacity, channels }),
  attachProducer: producerOf,
  attachConsumer: consumerOf,
  variants: {
    signals: {
      createRing: ({ capacity, channels }) => createRing({ capacity, channels, flush: true, wait: true, close: true }),
    },
  },
} satisfies Adapter<AudioHandle>;
