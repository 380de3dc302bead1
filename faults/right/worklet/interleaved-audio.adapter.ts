import { type AudioHandle, attachConsumer, attachProducer, createRing } from "../../../impls/worklet.js";
import type { Adapter } from "../../../spec/adapter.js";

function through(
  write: "writeInterleaved" | "writeInt16",
  read: "readInterleaved" | "readInt16",
): Pick<Adapter<AudioHandle>, "attachProducer" | "attachConsumer"> {
  return {
    attachProducer(handle) {
      const producer = attachProducer(handle);
      return { write: producer[write].bind(producer), available: () => producer.available() };
    },
    attachConsumer(handle) {
      const consumer = attachConsumer(handle);
      return { read: consumer[read].bind(consumer), available: () => consumer.available() };
    },
  };
}

/** The audio ring through its converting calls. */
export default {
  threads: "spsc",
  layout: "interleaved",
  ranges: true,
  realtime: true,
  createRing: ({ capacity, channels }) => createRing({ capacity, channels }),
  ...through("writeInterleaved", "readInterleaved"),
  variants: { int16: { element: "int16", ...through("writeInt16", "readInt16") } },
} satisfies Adapter<AudioHandle>;
