import { masked } from "../../overflow/publishing-ring.js";
import { promisingRing } from "../../overflow/shaped-rings.js";

/** It answers with promises, and masks its counters. */
export default promisingRing(masked);
