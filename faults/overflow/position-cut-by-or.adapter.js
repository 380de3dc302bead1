import { CUT, overflowFault } from "./kinds.js";

export const fault = overflowFault(CUT);

export default {
  threads: "none",
  layout: "planar",
  createRing: ({ capacity, channels }) => ({
    capacity,
    lanes: Array.from({ length: channels }, () => new Float32Array(capacity)),
    start: 0,
    end: 0,
  }),
  attachProducer: (ring) => ({
    write(source) {
      const count = Math.min(source[0].length, ring.capacity - (ring.end - ring.start));
      // Wrong: past 2^31 the position turns negative, and the samples go nowhere.
      const position = ring.end | 0;
      ring.lanes.forEach((lane, channel) => {
        for (let frame = 0; frame < count; frame++) lane[(position + frame) % ring.capacity] = source[channel][frame];
      });
      ring.end += count;
      return count;
    },
  }),
  attachConsumer: (ring) => ({
    read(target) {
      const count = Math.min(target[0].length, ring.end - ring.start);
      ring.lanes.forEach((lane, channel) => {
        for (let frame = 0; frame < count; frame++) target[channel][frame] = lane[(ring.start + frame) % ring.capacity];
        for (let frame = 0; frame < count; frame++) lane[(ring.start + frame) % ring.capacity] = 0;
      });
      ring.start += count;
      return count;
    },
  }),
};
