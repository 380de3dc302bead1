import { Deque, dequeAdapter } from "../right/shapes/deque.js";

export const fault = {
  kind: "A peek is off by one at the wrap",
  only: "in a call that takes the newest",
  stage: "properties",
  clause: "deque.back",
};

class Broken extends Deque {
  popLast() {
    const isAtWrap = this.slot(this.tail) === 0 && this.slots.length > 2;
    const newest = super.popLast();
    return isAtWrap && newest !== undefined ? this.slots[0] : newest;
  }
}

export default dequeAdapter(Broken);
