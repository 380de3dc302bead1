import { Deque, dequeAdapter } from "../right/shapes/deque.js";

export const fault = {
  kind: "A position is cut to 32 bits",
  only: "in a look at the newest",
  stage: "overflow",
  clause: "overflow.counters",
};

class Broken extends Deque {
  peekLast() {
    return this.size > 0 ? this.slots[this.slot((this.tail - 1) | 0)] : undefined;
  }
}

export default dequeAdapter(Broken);
