import { adapterFor, TicketQueue } from "./bases/tickets.js";

export const fault = { kind: "Fewer are woken than wait on one word", stage: "interleave", clause: "wait.wakes" };

/** It takes four threads to show, which only the sampled scenarios have. */
class Broken extends TicketQueue {
  wake(slot) {
    // Wrong: the one whose turn it is may be third in line.
    Atomics.notify(this.turns, slot, 2);
  }
}

export default adapterFor(Broken);
