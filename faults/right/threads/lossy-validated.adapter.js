/* The writer never looks at the reader, which copies in bulk and then asks whether it was lapped meanwhile. */
const [BEGUN, DONE] = [0, 1];

export default {
  threads: "spsc",
  whenFull: "overwrite",
  createRing: ({ capacity }) => ({
    counts: new BigInt64Array(new SharedArrayBuffer(16)),
    slots: new Float32Array(new SharedArrayBuffer(4 * capacity)),
  }),
  attachProducer: ({ counts, slots }) => ({
    write(source) {
      const first = Number(Atomics.add(counts, BEGUN, BigInt(source.length)));
      source.forEach((value, index) => (slots[(first + index) % slots.length] = value));
      Atomics.add(counts, DONE, BigInt(source.length));
      return source.length;
    },
  }),
  attachConsumer({ counts, slots }) {
    let position = 0;
    return {
      read(target) {
        for (;;) {
          const count = Math.max(
            0,
            Math.min(target.length, slots.length, Number(Atomics.load(counts, DONE)) - position),
          );
          const copy = Float32Array.from({ length: count }, (_, index) => slots[(position + index) % slots.length]);
          // An addition and not a load, so that the copy happens before the next write begins.
          const oldest = Number(Atomics.add(counts, BEGUN, 0n)) - slots.length;
          if (oldest <= position) return (target.set(copy), (position += count), count);
          position = oldest;
        }
      },
    };
  },
};
