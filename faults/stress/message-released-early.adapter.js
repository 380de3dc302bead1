export const fault = {
  kind: "Room is released before the data is copied out",
  only: "only for the body of a message",
  stage: "stress",
  clause: "message.whole",
};

const [TAIL, HEAD] = [0, 1];

export default {
  threads: "spsc",
  layout: "messages",
  maxMessage: (capacity) => Math.min(capacity - 1, 255),
  createRing: ({ capacity }) => ({
    ends: new Int32Array(new SharedArrayBuffer(8)),
    bytes: new Uint8Array(new SharedArrayBuffer(capacity + 1)),
  }),
  attachProducer: ({ ends, bytes }) => ({
    push(message) {
      const tail = Atomics.load(ends, TAIL);
      const room = (Atomics.load(ends, HEAD) - tail - 1 + bytes.length) % bytes.length;
      if (message.length > 255 || 1 + message.length > room) return false;
      [message.length, ...message].forEach((byte, index) => (bytes[(tail + index) % bytes.length] = byte));
      Atomics.store(ends, TAIL, (tail + 1 + message.length) % bytes.length);
      return true;
    },
  }),
  attachConsumer: ({ ends, bytes }) => ({
    pop() {
      const head = Atomics.load(ends, HEAD);
      if (head === Atomics.load(ends, TAIL)) return undefined;
      const length = bytes[head];
      // Wrong: the body has not been copied yet.
      Atomics.store(ends, HEAD, (head + 1 + length) % bytes.length);
      return Uint8Array.from({ length }, (_, index) => bytes[(head + 1 + index) % bytes.length]);
    },
  }),
};
