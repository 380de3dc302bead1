import type { Fault } from "../../spec/fault.js";
import { READ, SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = {
  kind: "A range without a count passes the array's end",
  stage: "properties",
  clause: "range.default",
};

class Ring extends SharedRing {
  // Wrong: what is left of the target is `target.length - offset`.
  override read(target: Float32Array, offset = 0, count = target.length): number {
    const given = Math.min(count, this.size());
    this.copyOut(this.index(READ), target, offset, Math.min(given, target.length - offset));
    return this.advance(READ, given);
  }
}

export default { ...sharedAdapter(Ring), ranges: true };
