import type { Fault } from "../../spec/fault.js";
import { adapterFor, PlanarRing } from "./planar-ring.js";

class Ring extends PlanarRing {
  override read(target: Float32Array[]): number {
    if (this.queued() < target[0].length) return 0;
    if (target[0].length !== 128) return super.read(target);
    const start = Atomics.load(this.indices, 1);
    this.planes.forEach((plane, channel) => {
      target[channel].set(plane.subarray(start, start + 128)); // Wrong: the quantum may pass the end of storage.
    });
    Atomics.store(this.indices, 1, (start + 128) % this.slots);
    return 128;
  }
}

export default { ...adapterFor(Ring), whenShort: "reject" };

export const fault: Fault = {
  kind: "A copy is not split at the end of storage",
  only: "only for a read of one whole quantum",
  stage: "worklet",
  clause: "worklet.playback",
};
