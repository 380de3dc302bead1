import { defineAdapter } from "../../spec/define-adapter.js";
import type { Fault } from "../../spec/fault.js";

export const fault: Fault = {
  kind: "A consumer passes over a slot that looks empty",
  stage: "interleave",
  clause: "order.fifo",
};

const EMPTY = 0;
const FULL = 1;

/** Each slot has a flag, and there are no shared indices. */
export default defineAdapter({
  threads: "spsc",
  createRing: ({ capacity }) => ({
    flags: new Int32Array(new SharedArrayBuffer(4 * capacity)),
    slots: new Float32Array(new SharedArrayBuffer(4 * capacity)),
  }),
  attachProducer({ flags, slots }) {
    let tail = 0;
    return {
      push(value) {
        if (Atomics.load(flags, tail) === FULL) return false;
        slots[tail] = value;
        Atomics.store(flags, tail, FULL);
        tail = (tail + 1) % slots.length;
        return true;
      },
    };
  },
  attachConsumer({ flags, slots }) {
    let head = 0;
    return {
      pop() {
        // Wrong: only the slot at the head may be tried. The producer can fill it and the next while this looks on.
        for (let ahead = 0; ahead < slots.length; ahead++) {
          const slot = (head + ahead) % slots.length;
          if (Atomics.load(flags, slot) === EMPTY) continue;
          const value = slots[slot];
          Atomics.store(flags, slot, EMPTY);
          head = (slot + 1) % slots.length;
          return value;
        }
        return undefined;
      },
    };
  },
});
