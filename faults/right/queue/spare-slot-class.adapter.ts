import { SharedRing, sharedAdapter } from "./shared-ring.js";

export default {
  ...sharedAdapter(SharedRing, "writeSlices", "readSlices", "available", "peek", "at", "skip", "clear", "reset"),
  ranges: true,
};
