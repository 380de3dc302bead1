export const fault = { kind: "Falsy values are lost", stage: "properties", clause: "value.exact" };

export default {
  threads: "none",
  element: "any",
  createRing: ({ capacity }) => ({ slots: new Array(capacity), first: 0, size: 0 }),
  attachProducer: (ring) => ({
    push(value) {
      if (ring.size === ring.slots.length) return false;
      ring.slots[(ring.first + ring.size++) % ring.slots.length] = value;
      return true;
    },
  }),
  attachConsumer: (ring) => ({
    pop() {
      const value = ring.slots[ring.first];
      // Wrong: 0, "", null and false are values too, and do not mean an empty slot.
      if (!value) return undefined;
      ring.slots[ring.first] = undefined;
      ring.first = (ring.first + 1) % ring.slots.length;
      ring.size--;
      return value;
    },
  }),
};
