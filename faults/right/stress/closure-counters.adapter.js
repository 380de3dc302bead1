const [WRITE, READ] = [0, 1];
const holds = (requested) => 1 << (32 - Math.clz32(requested - 1));

/** Each side counts in its closure, from 0, and only publishes the count. Moving the shared words alone would break it. */
export default {
  threads: "spsc",
  element: "int32",
  holds,
  createRing: ({ capacity }) => ({
    header: new Int32Array(new SharedArrayBuffer(8)),
    slots: new Int32Array(new SharedArrayBuffer(4 * holds(capacity))),
  }),
  attachProducer({ header, slots }) {
    let written = 0;
    return {
      push(value) {
        if (((written - Atomics.load(header, READ)) | 0) === slots.length) return false;
        slots[written & (slots.length - 1)] = value;
        written = (written + 1) | 0;
        Atomics.store(header, WRITE, written);
        return true;
      },
    };
  },
  attachConsumer({ header, slots }) {
    let read = 0;
    return {
      pop() {
        if (Atomics.load(header, WRITE) === read) return undefined;
        const value = slots[read & (slots.length - 1)];
        read = (read + 1) | 0;
        Atomics.store(header, READ, read);
        return value;
      },
    };
  },
};
