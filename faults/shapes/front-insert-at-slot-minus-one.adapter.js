import { Deque, dequeAdapter } from "../right/shapes/deque.js";

export const fault = { kind: "A front insert goes to slot −1", stage: "properties", clause: "deque.front" };

class Broken extends Deque {
  slot(position) {
    return position % this.slots.length;
  }
}

export default dequeAdapter(Broken);
