import type { Adapter } from "../../spec/adapter.js";
import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = { kind: "A copy shares its storage", stage: "properties", clause: "copy.independent" };

export default {
  ...localAdapter(LocalRing, {}),
  // Wrong: the copy has indices of its own, but the same storage.
  copyRing: (ring) => Object.assign(new LocalRing(ring.request, ring.policies), ring),
} satisfies Adapter<LocalRing>;
