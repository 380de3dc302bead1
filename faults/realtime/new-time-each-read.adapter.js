import { FurtherCalls } from "./further-calls.js";
import { allocates } from "./kinds.js";
import { claimingRealTime } from "./plain-ring.js";

export const fault = allocates("only in readTimed");

class Ring extends FurtherCalls {
  readTimed(target, time) {
    // Wrong: a new object for each read.
    this.lastTime = { sampleTime: Number.NaN, hostTime: Number.NaN };
    Object.assign(time, this.lastTime);
    return this.read(target);
  }
}

export default claimingRealTime(Ring);
