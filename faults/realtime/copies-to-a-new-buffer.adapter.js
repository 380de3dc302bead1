import { allocates } from "./kinds.js";
import { claimingRealTime, PlainRing } from "./plain-ring.js";

export const fault = allocates("only an ArrayBuffer");

class Ring extends PlainRing {
  write(source) {
    // Wrong: a copy of every long chunk is kept for a meter.
    if (source.length > 1000)
      this.latest = source.buffer.slice(source.byteOffset, source.byteOffset + source.byteLength);
    return super.write(source);
  }
}

export default claimingRealTime(Ring);
