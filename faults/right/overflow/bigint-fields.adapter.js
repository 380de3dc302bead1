import { oneThread } from "../../overflow/one-thread.js";

export default oneThread(({ capacity }) => ({
  items: new Array(capacity),
  slots: BigInt(capacity),
  head: 0n,
  tail: 0n,
  push(value) {
    if (this.tail - this.head === this.slots) return false;
    this.items[Number(this.tail++ % this.slots)] = value;
    return true;
  },
  pop() {
    if (this.head === this.tail) return undefined;
    const slot = Number(this.head++ % this.slots);
    const value = this.items[slot];
    this.items[slot] = undefined;
    return value;
  },
}));
