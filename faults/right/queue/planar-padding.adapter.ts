import { LocalRing, localAdapter } from "./local-ring.js";

export default localAdapter(
  LocalRing,
  { layout: "planar", whenFull: "reject", whenShort: "pad" },
  "push",
  "pop",
  "available",
);
