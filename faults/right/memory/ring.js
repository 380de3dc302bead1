export const HEAD = 0;
export const TAIL = 1;
const HEADER_BYTES = 16;

const RIGHT = {
  allocate: (bytes) => new SharedArrayBuffer(bytes),
  indices: ({ header }) => [Atomics.load(header, HEAD), Atomics.load(header, TAIL)],
  publish: ({ header }, head) => Atomics.store(header, HEAD, head),
  put(ring, slot, value, publish) {
    ring.data[slot] = value;
    publish();
  },
  more: () => ({}),
};

function open(buffer) {
  const data = new Float32Array(buffer, HEADER_BYTES, (buffer.byteLength - HEADER_BYTES) / 4);
  return { buffer, header: new Int32Array(buffer, 0, HEADER_BYTES / 4), data };
}

/** A right ring with a spare slot, but for the parts that are given. */
export function ringWith(parts) {
  const { allocate, indices, publish, put, more } = { ...RIGHT, ...parts };
  return {
    threads: "spsc",
    whenFull: "reject",
    createRing: ({ capacity }) => allocate(HEADER_BYTES + 4 * (capacity + 1)),
    attachProducer(buffer) {
      const ring = open(buffer);
      return {
        push(value) {
          const [head, tail] = indices(ring);
          const next = (head + 1) % ring.data.length;
          if (next === tail) return false;
          put(ring, head, value, () => publish(ring, next, head));
          return true;
        },
      };
    },
    attachConsumer(buffer) {
      const ring = open(buffer);
      const queued = () => {
        const [head, tail] = indices(ring);
        return (head - tail + ring.data.length) % ring.data.length;
      };
      return {
        pop() {
          const [head, tail] = indices(ring);
          if (head === tail) return undefined;
          const value = ring.data[tail];
          Atomics.store(ring.header, TAIL, (tail + 1) % ring.data.length);
          return value;
        },
        ...more(ring, queued),
      };
    },
  };
}

/** A `waitForAsync` that polls, and gives up when a timer of `limit(timeoutMs)` fires. */
export function pollingWait(limit) {
  return (_, queued) => ({
    async waitForAsync(count, timeoutMs) {
      if (queued() >= count || timeoutMs === 0) return queued() >= count;
      let isLate = false;
      const timer = setTimeout(() => (isLate = true), limit(timeoutMs));
      while (queued() < count && !isLate) await new Promise((resolve) => setTimeout(resolve, 5));
      clearTimeout(timer);
      return queued() >= count;
    },
  });
}

/** A `waitFor` that sleeps on the head, which it expects to be `expected(head)`. */
export function sleepingWait(expected) {
  return {
    publish({ header }, head) {
      Atomics.store(header, HEAD, head);
      Atomics.notify(header, HEAD);
    },
    more: ({ header }, queued) => ({
      waitFor(count, timeoutMs) {
        for (;;) {
          const head = Atomics.load(header, HEAD);
          if (queued() >= count) return true;
          if (timeoutMs === 0 || Atomics.wait(header, HEAD, expected(head), timeoutMs) === "timed-out") return false;
        }
      },
    }),
  };
}
