import { sequencedRing } from "../../overflow/sequenced-ring.js";

export default sequencedRing((sequence, ticket) => (sequence - ticket) | 0);
