export const fault = {
  kind: "The index or count is published before the data",
  only: "only for the second channel",
  stage: "stress",
  clause: "threads.no-tearing",
};

const shared = (Type, length) => new Type(new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT));
// Captured, as minified libraries do.
const { load, store } = Atomics;

export default {
  threads: "spsc",
  layout: "planar",
  channels: [2],
  createRing: ({ capacity }) => ({
    head: shared(Int32Array, 1),
    tail: shared(Int32Array, 1),
    left: shared(Float32Array, capacity + 1),
    right: shared(Float32Array, capacity + 1),
  }),
  attachProducer: ({ head, tail, left, right }) => ({
    push(frame) {
      const slot = load(tail, 0);
      const next = (slot + 1) % left.length;
      if (next === load(head, 0)) return false;
      left[slot] = frame[0];
      store(tail, 0, next);
      // Wrong: the frame has been published.
      right[slot] = frame[1];
      return true;
    },
  }),
  attachConsumer: ({ head, tail, left, right }) => ({
    pop() {
      const slot = load(head, 0);
      if (slot === load(tail, 0)) return undefined;
      const frame = Float32Array.of(left[slot], right[slot]);
      store(head, 0, (slot + 1) % left.length);
      return frame;
    },
  }),
};
