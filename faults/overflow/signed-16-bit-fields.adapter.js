import { overflowFault, SIGNED } from "./kinds.js";
import { oneThread } from "./one-thread.js";

export const fault = overflowFault(SIGNED, "only with 16-bit counters in fields");

const short = (value) => (value << 16) >> 16;

class Queue {
  head = 0;
  tail = 0;
  constructor(capacity) {
    this.items = new Float64Array(capacity);
  }
  push(value) {
    if (short(this.tail - this.head) === this.items.length) return false;
    // Wrong: from 2^15 on the index is negative.
    this.items[this.tail % this.items.length] = value;
    this.tail = short(this.tail + 1);
    return true;
  }
  pop() {
    if (this.head === this.tail) return undefined;
    const value = this.items[this.head % this.items.length];
    this.head = short(this.head + 1);
    return value;
  }
}

export default oneThread(({ capacity }) => new Queue(capacity), { element: "float64", capacities: [1, 2, 4, 8, 64] });
