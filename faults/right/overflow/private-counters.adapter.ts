import { privateRing } from "../../overflow/private-ring.js";

/** Its counters are in private fields, and it holds a power of two. */
export default {
  ...privateRing((counter, count) => (counter + count) >>> 0),
  capacities: [1, 2, 4, 8, 64, 4096],
};
