import { allocates } from "./kinds.js";

export const fault = allocates("only in `pop`");

export default {
  threads: "none",
  layout: "interleaved",
  whenFull: "reject",
  realtime: true,
  createRing: ({ capacity, channels }) => ({
    samples: new Float32Array(capacity * channels),
    channels,
    start: 0,
    size: 0,
  }),
  attachProducer: (ring) => ({
    push(frame) {
      if (ring.size === ring.samples.length) return false;
      ring.samples.set(frame, (ring.start + ring.size) % ring.samples.length);
      ring.size += ring.channels;
      return true;
    },
  }),
  attachConsumer: (ring) => ({
    pop() {
      if (ring.size === 0) return undefined;
      // Wrong: one array could serve for every frame.
      const frame = ring.samples.slice(ring.start, ring.start + ring.channels);
      ring.start = (ring.start + ring.channels) % ring.samples.length;
      ring.size -= ring.channels;
      return frame;
    },
  }),
};
