// The producer may enter a half only when the consumer has left it.
function room({ data, written, taken }) {
  const half = data.length / 2;
  return data.length - (written - (taken - (taken % half)));
}

export default {
  threads: "none",
  element: "float64",
  holds: (requested) => requested + (requested % 2),
  releaseEvery: (capacity) => capacity / 2,
  createRing: ({ capacity }) => ({ data: new Float64Array(capacity + (capacity % 2)), written: 0, taken: 0 }),
  attachProducer: (ring) => ({
    write(source) {
      const count = Math.min(source.length, room(ring));
      for (const sample of source.subarray(0, count)) ring.data[ring.written++ % ring.data.length] = sample;
      return count;
    },
    available: () => room(ring),
    isFull: () => room(ring) === 0,
  }),
  attachConsumer: (ring) => ({
    read(target) {
      const count = Math.min(target.length, ring.written - ring.taken);
      for (let index = 0; index < count; index++) target[index] = ring.data[ring.taken++ % ring.data.length];
      return count;
    },
    clear: () => void (ring.taken = ring.written),
    reset: () => void (ring.taken = ring.written),
  }),
};
