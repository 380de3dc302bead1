export const fault = { kind: "A message header straddles the wrap", stage: "properties", clause: "message.whole" };

function push(ring, message) {
  const { bytes } = ring;
  if (ring.used + 2 + message.length > bytes.length) return false;
  const start = (ring.head + ring.used) % bytes.length;
  bytes[start] = message.length >> 8;
  // Wrong: the second byte of the header may lie past the end.
  bytes[start + 1] = message.length;
  message.forEach((byte, index) => void (bytes[(start + 2 + index) % bytes.length] = byte));
  ring.used += 2 + message.length;
  return true;
}

function pop(ring) {
  if (ring.used === 0) return undefined;
  const next = () => {
    const byte = ring.bytes[ring.head];
    ring.head = (ring.head + 1) % ring.bytes.length;
    ring.used--;
    return byte;
  };
  return Uint8Array.from({ length: next() * 256 + next() }, next);
}

export default {
  threads: "none",
  layout: "messages",
  capacities: [64],
  maxMessage: (capacity) => capacity - 2,
  createRing: ({ capacity }) => ({ bytes: new Uint8Array(capacity), head: 0, used: 0 }),
  attachProducer: (ring) => ({ push: (message) => push(ring, message) }),
  attachConsumer: (ring) => ({ pop: () => pop(ring) }),
};
