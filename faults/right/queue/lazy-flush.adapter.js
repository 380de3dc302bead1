// A flush only leaves a mark, and the room comes back when the consumer next looks. Each side caches the other's count.
export default {
  threads: "none",
  element: "uint8",
  whenFull: "reject",
  createRing: ({ capacity }) => ({ bytes: new Uint8Array(capacity), written: 0, taken: 0, flushed: 0 }),
  attachProducer(ring) {
    let taken = 0;
    const room = () => ring.bytes.length - (ring.written - taken);
    return {
      write(source) {
        if (room() < source.length) taken = ring.taken;
        if (room() < source.length) return 0;
        for (const byte of source) ring.bytes[ring.written++ % ring.bytes.length] = byte;
        return source.length;
      },
      available: () => ring.bytes.length - (ring.written - ring.taken),
      flush: () => void (ring.flushed = ring.written),
    };
  },
  attachConsumer(ring) {
    function available() {
      ring.taken = Math.max(ring.taken, ring.flushed);
      return ring.written - ring.taken;
    }
    return { available, pop: () => (available() > 0 ? ring.bytes[ring.taken++ % ring.bytes.length] : undefined) };
  },
};
