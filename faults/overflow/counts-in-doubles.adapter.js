import { oneThread } from "./one-thread.js";

export const fault = { kind: "A counter outgrows a number", stage: "overflow", clause: "overflow.precision" };

export default oneThread(({ capacity }) => ({
  items: new Array(capacity),
  head: 0,
  tail: 0,
  push(value) {
    if (this.tail - this.head === capacity) return false;
    // Wrong: at 2^53, adding 1 changes nothing.
    this.items[this.tail++ % capacity] = value;
    return true;
  },
  pop() {
    return this.head < this.tail ? this.items[this.head++ % capacity] : undefined;
  },
}));
