import { CUT, overflowFault } from "./kinds.js";
import { oneThread } from "./one-thread.js";

export const fault = overflowFault(CUT, "only with counters of laps");

class Cursor {
  laps = 0;
  slot = 0;
  constructor(capacity) {
    this.capacity = capacity;
  }
  get position() {
    // Wrong: `Math.imul` keeps 32 bits of the product.
    return Math.imul(this.laps, this.capacity) + this.slot;
  }
  step() {
    const { slot } = this;
    this.slot = (slot + 1) % this.capacity;
    if (this.slot === 0) this.laps++;
    return slot;
  }
}

export default oneThread(({ capacity }) => {
  const items = new Array(capacity);
  const [head, tail] = [new Cursor(capacity), new Cursor(capacity)];
  return {
    push(value) {
      if (tail.position - head.position >= capacity) return false;
      items[tail.step()] = value;
      return true;
    },
    pop: () => (tail.position > head.position ? items[head.step()] : undefined),
  };
});
