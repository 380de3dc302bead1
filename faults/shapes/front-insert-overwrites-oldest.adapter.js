import { Deque, dequeAdapter } from "../right/shapes/deque.js";

export const fault = {
  kind: '"Overwrite" drops the newest',
  only: "in a front insert, which drops the oldest",
  stage: "properties",
  clause: "deque.front",
};

class Broken extends Deque {
  unshift(value) {
    if (this.size === this.slots.length) this.pop();
    return super.unshift(value);
  }
}

export default dequeAdapter(Broken);
