import { claimingRealTime, PlainRing } from "../../realtime/plain-ring.js";

/** It allocates only until it has met its longest chunk. */
class Ring extends PlainRing {
  scratch = new Float32Array(0);

  copy(source, from, target, to, count) {
    if (this.scratch.length < source.length) this.scratch = new Float32Array(source.length);
    super.copy(source, from, this.scratch, 0, count);
    super.copy(this.scratch, 0, target, to, count);
  }
}

export default claimingRealTime(Ring);
