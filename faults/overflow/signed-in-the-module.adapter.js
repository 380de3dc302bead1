import { overflowFault, SIGNED } from "./kinds.js";
import { oneThread } from "./one-thread.js";

export const fault = overflowFault(SIGNED, "only with a counter in the module's scope, which outlives each ring");

let position = 0;

function createRing({ capacity }) {
  const items = new Float32Array(capacity);
  let size = 0;
  return {
    push(value) {
      if (size === capacity) return false;
      items[(position + size++) % capacity] = value;
      return true;
    },
    pop() {
      if (size === 0) return undefined;
      size--;
      const value = items[position % capacity];
      // Wrong: from 2^31 on the position is negative.
      position = (position + 1) | 0;
      return value;
    },
  };
}

export default oneThread(createRing, { element: "float32" });
