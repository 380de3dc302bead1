import { Deque, dequeAdapter } from "../right/shapes/deque.js";

export const fault = {
  kind: "A position is cut to 32 bits",
  only: "in a front insert",
  stage: "overflow",
  clause: "overflow.counters",
};

class Broken extends Deque {
  unshift(value) {
    if (this.size === this.slots.length) this.tail--;
    this.slots[this.slot(--this.head | 0)] = value;
    return true;
  }
}

export default dequeAdapter(Broken);
