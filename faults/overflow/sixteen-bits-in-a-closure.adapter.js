import { overflowFault, UNDIVIDED } from "./kinds.js";
import { oneThread } from "./one-thread.js";

export const fault = overflowFault(UNDIVIDED, "only with 16-bit counters in a closure");

function createRing({ capacity }) {
  const items = new Array(capacity);
  let head = 0;
  let tail = 0;
  return {
    push(value) {
      if (((tail - head) & 0xffff) === capacity) return false;
      // Wrong: at 2^16 the counter starts again at slot 0.
      items[tail % capacity] = value;
      tail = (tail + 1) & 0xffff;
      return true;
    },
    pop() {
      if (head === tail) return undefined;
      const value = items[head % capacity];
      head = (head + 1) & 0xffff;
      return value;
    },
  };
}

export default oneThread(createRing, { capacities: [3, 4, 100] });
