import type { Adapter, RingRequest } from "../../spec/adapter.js";
import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = {
  kind: "Resizing reorders",
  only: "only at the wrap",
  stage: "properties",
  clause: "resize.keeps",
};

class Ring extends LocalRing {
  override resized(request: RingRequest): LocalRing {
    if (request.capacity <= this.capacity) return super.resized(request);
    const ring = new Ring(request, this.policies);
    // Wrong: the slots keep their places, so the part that had wrapped no longer follows the rest.
    for (let slot = 0; slot < this.capacity; slot++) this.copyFrame(this.storage, slot, ring.storage, slot);
    return Object.assign(ring, { oldest: this.oldest, count: this.count });
  }
}

export default {
  ...localAdapter(Ring, {}),
  resizeRing: (ring, request) => ring.resized(request),
} satisfies Adapter<LocalRing>;
