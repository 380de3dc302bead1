import type { Adapter, RingRequest } from "../../spec/adapter.js";
import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = { kind: "Resizing reorders", stage: "properties", clause: "resize.keeps" };

class Ring extends LocalRing {
  override resized(request: RingRequest): LocalRing {
    // Wrong: the contents start at `oldest`, not at slot 0.
    this.oldest = 0;
    return super.resized(request);
  }
}

export default {
  ...localAdapter(Ring, {}),
  resizeRing: (ring, request) => ring.resized(request),
} satisfies Adapter<LocalRing>;
