import { masked } from "../../overflow/publishing-ring.js";
import { pipeRing } from "../../overflow/shaped-rings.js";

/** It keeps a pipe's rule, and masks its counters. */
export default pipeRing(masked);
