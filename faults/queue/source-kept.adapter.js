export const fault = { kind: "A call touches the caller's array", stage: "properties", clause: "array.not-kept" };

export default {
  threads: "none",
  createRing: ({ capacity }) => ({ chunks: [], room: capacity }),
  attachProducer: (ring) => ({
    write(source) {
      const count = Math.min(source.length, ring.room);
      // Wrong: `subarray` shares the caller's memory, where `slice` would copy it.
      if (count > 0) ring.chunks.push(source.subarray(0, count));
      ring.room -= count;
      return count;
    },
  }),
  attachConsumer: (ring) => ({
    read(target) {
      let done = 0;
      while (done < target.length && ring.chunks.length > 0) {
        const chunk = ring.chunks.shift();
        const count = Math.min(chunk.length, target.length - done);
        target.set(chunk.subarray(0, count), done);
        if (count < chunk.length) ring.chunks.unshift(chunk.subarray(count));
        done += count;
      }
      ring.room += done;
      return done;
    },
  }),
};
