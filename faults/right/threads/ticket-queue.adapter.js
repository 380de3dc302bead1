import { adapterFor, TicketQueue } from "../../threads/bases/tickets.js";

export default adapterFor(TicketQueue);
