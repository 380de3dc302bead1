import { LocalRing, localAdapter } from "./local-ring.js";

const policies = {
  element: "int16",
  layout: "interleaved",
  whenFull: "overwrite",
  whenShort: "reject",
  ranges: true,
} as const;

export default localAdapter(LocalRing, policies, "available", "at", "skip");
