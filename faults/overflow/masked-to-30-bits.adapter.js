import { overflowFault, UNDIVIDED } from "./kinds.js";
import { oneThread } from "./one-thread.js";

export const fault = overflowFault(UNDIVIDED, "only with counters kept to 30 bits");

// Wrong: this keeps the counters small integers, but few capacities divide 2^30.
const MASK = 0x3fffffff;

export default oneThread(({ capacity }) => ({
  items: new Array(capacity),
  at: { head: 0, tail: 0 },
  push(value) {
    if (((this.at.tail - this.at.head) & MASK) === capacity) return false;
    this.items[this.at.tail % capacity] = value;
    this.at.tail = (this.at.tail + 1) & MASK;
    return true;
  },
  pop() {
    if (this.at.head === this.at.tail) return undefined;
    const value = this.items[this.at.head % capacity];
    this.at.head = (this.at.head + 1) & MASK;
    return value;
  },
}));
