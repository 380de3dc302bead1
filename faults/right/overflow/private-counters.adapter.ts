import { privateRing } from "../../overflow/private-ring.js";

/** Its counters grow for ever, out of reach. */
export default privateRing((counter, count) => counter + count);
