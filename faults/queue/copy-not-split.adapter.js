export const fault = { kind: "A copy is not split at the end of storage", stage: "properties", clause: "order.fifo" };

function open(buffer) {
  return { counts: new Uint32Array(buffer, 0, 2), data: new Float32Array(buffer, 8) };
}

const holds = (requested) => 2 ** Math.ceil(Math.log2(requested));

export default {
  threads: "spsc",
  holds,
  createRing: ({ capacity }) => new SharedArrayBuffer(8 + 4 * holds(capacity)),
  attachProducer(buffer) {
    const { counts, data } = open(buffer);
    return {
      write(source) {
        const written = Atomics.load(counts, 0);
        const count = Math.min(source.length, data.length - ((written - Atomics.load(counts, 1)) >>> 0));
        const start = written & (data.length - 1);
        // Wrong: what passes the end of storage is dropped, and should go to its start.
        for (let i = 0; i < count; i++) data[start + i] = source[i];
        Atomics.store(counts, 0, written + count);
        return count;
      },
    };
  },
  attachConsumer(buffer) {
    const { counts, data } = open(buffer);
    return {
      read(target) {
        const taken = Atomics.load(counts, 1);
        const count = Math.min(target.length, (Atomics.load(counts, 0) - taken) >>> 0);
        for (let i = 0; i < count; i++) target[i] = data[(taken + i) & (data.length - 1)];
        Atomics.store(counts, 1, taken + count);
        return count;
      },
    };
  },
};
