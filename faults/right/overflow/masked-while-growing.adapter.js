import { masked } from "../../overflow/publishing-ring.js";
import { growingRing } from "../../overflow/shaped-rings.js";

/** It masks its counters while it grows too. */
export default growingRing(masked);
