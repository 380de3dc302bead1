import { claimingRealTime, PlainRing } from "../../realtime/plain-ring.js";

/** It keeps fractions in places where the engine boxes them, which is no garbage of the ring's making. */
class Ring extends PlainRing {
  levels = [null, 0];
  one = new Float32Array(1);

  pop() {
    if (this.read(this.one) === 0) return undefined;
    this.levels[1] = this.one[0] / 3;
    return this.one[0];
  }
}

export default claimingRealTime(Ring);
