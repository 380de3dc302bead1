import { defineAdapter } from "../../spec/define-adapter.js";
import type { Fault } from "../../spec/fault.js";

export const fault: Fault = {
  kind: "Indices are shared without `Atomics`",
  stage: "interleave",
  clause: "memory.no-race",
};

function open(buffer: SharedArrayBuffer): { view: DataView; slots: number } {
  const view = new DataView(buffer);
  return { view, slots: (buffer.byteLength - 8) / 4 };
}

// Wrong: a DataView has no atomic accesses, so nothing orders the indices at bytes 0 and 4 with the data.
export default defineAdapter({
  threads: "spsc",
  createRing: ({ capacity }) => new SharedArrayBuffer(8 + 4 * (capacity + 1)),
  attachProducer(buffer) {
    const { view, slots } = open(buffer);
    return {
      push(value) {
        const tail = view.getUint32(0, true);
        if ((tail + 1) % slots === view.getUint32(4, true)) return false;
        view.setFloat32(8 + 4 * tail, value, true);
        view.setUint32(0, (tail + 1) % slots, true);
        return true;
      },
    };
  },
  attachConsumer(buffer) {
    const { view, slots } = open(buffer);
    return {
      pop() {
        const head = view.getUint32(4, true);
        if (head === view.getUint32(0, true)) return undefined;
        const value = view.getFloat32(8 + 4 * head, true);
        view.setUint32(4, (head + 1) % slots, true);
        return value;
      },
    };
  },
});
