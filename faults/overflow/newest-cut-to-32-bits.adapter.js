import { Deque, dequeAdapter } from "../right/shapes/deque.js";

export const fault = {
  kind: "A position is cut to 32 bits",
  only: "in a take of the newest",
  stage: "overflow",
  clause: "overflow.counters",
};

class Broken extends Deque {
  popLast() {
    return this.size > 0 ? this.slots[this.slot(--this.tail | 0)] : undefined;
  }
}

export default dequeAdapter(Broken);
