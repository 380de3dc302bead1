import { overflowFault, UNDIVIDED } from "./kinds.js";
import { oneThread } from "./one-thread.js";

export const fault = overflowFault(UNDIVIDED, "only if the ring is never empty");

export default oneThread(({ capacity }) => ({
  items: new Array(capacity),
  ends: new Uint32Array(2),
  push(value) {
    if ((this.ends[1] - this.ends[0]) >>> 0 === capacity) return false;
    this.items[this.ends[1]++ % capacity] = value;
    return true;
  },
  pop() {
    if (this.ends[0] === this.ends[1]) return undefined;
    const value = this.items[this.ends[0]++ % capacity];
    // Wrong: a ring that is kept busy never gets here, and its counters wrap.
    if (this.ends[0] === this.ends[1]) this.ends.fill(0);
    return value;
  },
}));
