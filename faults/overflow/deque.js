import { powerOfTwoFrom } from "./counting-ring.js";
import { masked } from "./publishing-ring.js";

const signedStep = (counter, by) => (counter + by) | 0;

/** A deque on two counters. Each option is a way to go wrong. */
export function deque({ start = 0, slotOf = masked, slotOfNewest = slotOf, step = signedStep }) {
  const sizeOf = ({ head, tail }) => (tail - head) | 0;
  const hasRoom = (ring) => sizeOf(ring) < ring.items.length;
  return {
    threads: "none",
    whenFull: "reject",
    holds: powerOfTwoFrom,
    createRing: ({ capacity }) => ({ items: new Float32Array(powerOfTwoFrom(capacity)), head: start, tail: start }),
    attachProducer: (ring) => ({
      push(value) {
        if (!hasRoom(ring)) return false;
        ring.items[slotOf(ring.tail, ring.items.length)] = value;
        ring.tail = step(ring.tail, 1);
        return true;
      },
      unshift(value) {
        if (!hasRoom(ring)) return false;
        ring.head = step(ring.head, -1);
        ring.items[slotOf(ring.head, ring.items.length)] = value;
        return true;
      },
    }),
    attachConsumer: (ring) => ({
      pop() {
        if (sizeOf(ring) === 0) return undefined;
        const value = ring.items[slotOf(ring.head, ring.items.length)];
        ring.head = step(ring.head, 1);
        return value;
      },
      popLast() {
        if (sizeOf(ring) === 0) return undefined;
        ring.tail = step(ring.tail, -1);
        return ring.items[slotOf(ring.tail, ring.items.length)];
      },
      peekLast: () => (sizeOf(ring) > 0 ? ring.items[slotOfNewest(step(ring.tail, -1), ring.items.length)] : undefined),
    }),
  };
}
