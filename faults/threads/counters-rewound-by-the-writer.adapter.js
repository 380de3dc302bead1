export const fault = {
  kind: "Counters are rewound while the peer runs",
  stage: "interleave",
  clause: "memory.no-race",
};

const REWIND_AT = 1_000_000_000;

export default {
  threads: "spsc",
  element: "int32",
  createRing: ({ capacity }) => new SharedArrayBuffer(8 + 4 * capacity),
  attachProducer(buffer) {
    const [ends, slots] = [new Int32Array(buffer, 0, 2), new Int32Array(buffer, 8)];
    return {
      write(source) {
        let [head, tail] = [Atomics.load(ends, 0), Atomics.load(ends, 1)];
        if (head >= REWIND_AT) {
          const back = head - (head % slots.length);
          // Wrong: between these two the reader finds a billion elements queued.
          Atomics.store(ends, 0, (head -= back));
          Atomics.store(ends, 1, (tail -= back));
        }
        const count = Math.min(source.length, slots.length - (tail - head));
        for (let index = 0; index < count; index++) slots[(tail + index) % slots.length] = source[index];
        Atomics.store(ends, 1, tail + count);
        return count;
      },
    };
  },
  attachConsumer(buffer) {
    const [ends, slots] = [new Int32Array(buffer, 0, 2), new Int32Array(buffer, 8)];
    return {
      read(target) {
        const head = Atomics.load(ends, 0);
        const count = Math.max(0, Math.min(target.length, Atomics.load(ends, 1) - head));
        for (let index = 0; index < count; index++) target[index] = slots[(head + index) % slots.length];
        if (count > 0) Atomics.store(ends, 0, head + count);
        return count;
      },
    };
  },
};
