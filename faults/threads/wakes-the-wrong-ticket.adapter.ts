import type { Fault } from "../../spec/fault.js";
import { adapterFor } from "./bases/ring.js";
import { SERVING, TicketLockRing } from "./bases/ticket-lock.js";

export const fault: Fault = {
  kind: "One waiter is woken where two kinds wait on one word",
  stage: "interleave",
  clause: "threads.progress",
};

export default adapterFor(
  class extends TicketLockRing {
    // Wrong with three producers: the one that is woken may hold the later ticket.
    override wake(): void {
      Atomics.notify(this.header, SERVING, 1);
    }
  },
  { threads: "mpsc" },
);
