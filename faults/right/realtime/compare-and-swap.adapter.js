import { sequencedRing } from "../../overflow/sequenced-ring.js";

/** Its calls retry a compare-and-swap, but only when another thread has got ahead. */
export default { ...sequencedRing((sequence, ticket) => (sequence - ticket) | 0), realtime: true };
