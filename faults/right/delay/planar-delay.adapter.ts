import type { Adapter } from "../../../spec/adapter.js";

/** A queue for each channel, which starts with `capacity` zeros in it. */
export default {
  threads: "none",
  layout: "planar",
  delay: (capacity) => capacity,
  createRing: ({ capacity, channels }) => Array.from({ length: channels }, () => new Array<number>(capacity).fill(0)),
  attachProducer: (lines) => ({
    write(source: Float32Array[]) {
      lines.forEach((line, channel) => source[channel].forEach((sample) => line.push(sample)));
      return source[0].length;
    },
  }),
  attachConsumer: (lines) => ({
    read(target: Float32Array[]) {
      lines.forEach((line, channel) => target[channel].set(line.splice(0, target[channel].length)));
      return target[0].length;
    },
  }),
} satisfies Adapter<number[][]>;
