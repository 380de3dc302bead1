export const fault = {
  kind: "All-or-nothing says yes and drops the last element",
  stage: "properties",
  clause: "full.reject",
};

const next = (ring, index) => (index + 1) % ring.slots.length;
const used = (ring) => (ring.write - ring.read + ring.slots.length) % ring.slots.length;

function offer(ring, values) {
  // Wrong: one slot always stays free, so the room is one less than this.
  if (values.length > ring.slots.length - used(ring)) return 0;
  for (const value of values) {
    if (next(ring, ring.write) === ring.read) break;
    ring.slots[ring.write] = value;
    ring.write = next(ring, ring.write);
  }
  return values.length;
}

function poll(ring) {
  if (used(ring) === 0) return undefined;
  const value = ring.slots[ring.read];
  ring.read = next(ring, ring.read);
  return value;
}

export default {
  threads: "none",
  element: "uint8",
  whenFull: "reject",
  holds: (requested) => requested - 1,
  createRing: ({ capacity }) => ({ slots: Buffer.alloc(capacity), read: 0, write: 0 }),
  attachProducer: (ring) => ({ write: (values) => offer(ring, values) }),
  attachConsumer: (ring) => ({ pop: () => poll(ring), available: () => used(ring) }),
};
