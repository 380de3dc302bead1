import { masked } from "../../overflow/publishing-ring.js";
import { lossyRing } from "../../overflow/shaped-rings.js";

/** It overwrites across threads, and masks its counters. */
export default lossyRing(masked);
