import { adaptSequenced, SequencedQueue } from "../right/stress/sequenced.js";

export const fault = {
  kind: "Room is released before the data is copied out",
  only: "only in a lock-free queue for many threads",
  stage: "stress",
  clause: "order.fifo",
};

class Queue extends SequencedQueue {
  empty(position) {
    super.empty(position);
    // Wrong: the slot has been handed back by now.
    return this.slots[this.slotOf(position)];
  }
}

export default adaptSequenced(Queue);
