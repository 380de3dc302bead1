/* Producers that wait for their ticket on one word. */
import { adapterFor } from "../../threads/bases/ring.js";
import { TicketLockRing } from "../../threads/bases/ticket-lock.js";

export default adapterFor(TicketLockRing, { threads: "mpsc" });
