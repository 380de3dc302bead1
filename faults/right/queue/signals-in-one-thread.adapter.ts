import type { Adapter } from "../../../spec/adapter.js";
import { LocalRing, localAdapter } from "./local-ring.js";

export default {
  ...localAdapter(
    LocalRing,
    { element: "bigint64" },
    "available",
    "flush",
    "waitFor",
    "waitForAsync",
    "close",
    "peerClosed",
  ),
  copyRing: (ring) => ring.resized(ring.request),
  resizeRing: (ring, request) => ring.resized(request),
} satisfies Adapter<LocalRing>;
