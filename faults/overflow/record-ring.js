/** Messages with a length of two bytes before each, on two counters of bytes. */
export function recordRing(holds) {
  const used = (counters) => (Atomics.load(counters, 0) - Atomics.load(counters, 1)) >>> 0;
  return {
    threads: "spsc",
    layout: "messages",
    element: "uint8",
    holds,
    maxMessage: (capacity) => Math.max(0, Math.min(capacity - 2, 0xffff)),
    createRing: ({ capacity }) => ({
      counters: new Uint32Array(new SharedArrayBuffer(8)),
      bytes: new Uint8Array(new SharedArrayBuffer(Math.max(2, holds(capacity)))),
    }),
    attachProducer: ({ counters, bytes }) => ({
      push(message) {
        if (message.length > 0xffff || used(counters) + 2 + message.length > bytes.length) return false;
        const start = Atomics.load(counters, 0);
        bytes[start % bytes.length] = message.length;
        bytes[(start + 1) % bytes.length] = message.length >> 8;
        message.forEach((byte, index) => void (bytes[(start + 2 + index) % bytes.length] = byte));
        Atomics.store(counters, 0, start + 2 + message.length);
        return true;
      },
    }),
    attachConsumer: ({ counters, bytes }) => ({
      pop() {
        if (used(counters) === 0) return undefined;
        const start = Atomics.load(counters, 1);
        const length = bytes[start % bytes.length] | (bytes[(start + 1) % bytes.length] << 8);
        const message = new Uint8Array(length).map((_, index) => bytes[(start + 2 + index) % bytes.length]);
        Atomics.store(counters, 1, start + 2 + length);
        return message;
      },
    }),
  };
}
