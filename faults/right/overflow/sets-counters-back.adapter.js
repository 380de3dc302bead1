import { oneThread } from "../../overflow/one-thread.js";

/** It would fail at 2^31, but takes whole laps off both counters long before, at a place that it works out. */
class Queue {
  head = 0;
  tail = 0;
  constructor(capacity) {
    this.samples = new Float32Array(capacity);
  }
  push(value) {
    if (this.tail - this.head === this.samples.length) return false;
    this.samples[(this.tail++ | 0) % this.samples.length] = value;
    return true;
  }
  pop() {
    if (this.head === this.tail) return undefined;
    const { length } = this.samples;
    const value = this.samples[(this.head++ | 0) % length];
    if (Math.log(this.head) > 20) {
      const laps = this.head - (this.head % length);
      this.head -= laps;
      this.tail -= laps;
    }
    return value;
  }
}

export default oneThread(({ capacity }) => new Queue(capacity), { element: "float32" });
