import type { Fault } from "../../spec/fault.js";
import { READ, SharedRing, sharedAdapter, WRITE } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "Full reads as empty",
  only: "only on the second lap",
  stage: "properties",
  clause: "read.count",
};

class Ring extends SharedRing {
  override read(target: Float32Array, offset = 0, count = target.length - offset): number {
    // Wrong: meant to catch an empty ring, but a write index just behind the read index means a full one.
    if (this.index(WRITE) === this.index(READ) - 1) return 0;
    return super.read(target, offset, count);
  }
}

export default sharedAdapter(Ring);
