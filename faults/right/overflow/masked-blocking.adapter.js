import { masked } from "../../overflow/publishing-ring.js";
import { blockingRing } from "../../overflow/shaped-rings.js";

/** It blocks, and masks its counters. */
export default blockingRing(masked);
