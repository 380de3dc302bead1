import { allocates } from "./kinds.js";
import { claimingRealTime, PlainRing } from "./plain-ring.js";

export const fault = allocates("only for sizes that it has not seen");

class Ring extends PlainRing {
  scratches = new Map();

  write(source) {
    // Wrong: sizes keep coming that are not in the map.
    if (!this.scratches.has(source.length)) this.scratches.set(source.length, new Float32Array(source.length));
    const scratch = this.scratches.get(source.length);
    scratch.set(source);
    return super.write(scratch);
  }
}

export default claimingRealTime(Ring);
