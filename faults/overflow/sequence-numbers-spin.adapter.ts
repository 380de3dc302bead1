import { COMPARED, overflowFault } from "./kinds.js";
import { sequencedRing } from "./sequenced-ring.js";

export const fault = overflowFault(COMPARED, "only with a sequence number in each slot");

// Wrong: the difference has to wrap too, with `| 0`.
export default sequencedRing((sequence, ticket) => sequence - ticket);
