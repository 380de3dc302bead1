import { defineAdapter } from "../../spec/define-adapter.js";
import type { Fault } from "../../spec/fault.js";

export const fault: Fault = {
  kind: "Two producers share an index with no lock",
  stage: "interleave",
  clause: "memory.no-race",
};

const TAIL = 0;
const HEAD = 1;

function open(buffer: SharedArrayBuffer): { indices: Int32Array; slots: Int32Array } {
  return { indices: new Int32Array(buffer, 0, 2), slots: new Int32Array(buffer, 8) };
}

export default defineAdapter({
  threads: "mpsc",
  element: "int32",
  createRing: ({ capacity }) => new SharedArrayBuffer(8 + (capacity + 1) * 4),
  attachProducer(buffer) {
    const { indices, slots } = open(buffer);
    return {
      push(value) {
        // Wrong: right for one producer, but two can load the same tail and fill the same slot.
        const tail = Atomics.load(indices, TAIL);
        const next = (tail + 1) % slots.length;
        if (next === Atomics.load(indices, HEAD)) return false;
        slots[tail] = value;
        Atomics.store(indices, TAIL, next);
        return true;
      },
    };
  },
  attachConsumer(buffer) {
    const { indices, slots } = open(buffer);
    return {
      pop() {
        const head = Atomics.load(indices, HEAD);
        if (head === Atomics.load(indices, TAIL)) return undefined;
        const value = slots[head];
        Atomics.store(indices, HEAD, (head + 1) % slots.length);
        return value;
      },
    };
  },
});
