import { FurtherCalls } from "./further-calls.js";
import { allocates } from "./kinds.js";
import { claimingRealTime } from "./plain-ring.js";

export const fault = allocates("only in writeBlock");

class Ring extends FurtherCalls {
  writeBlock(source, time, frames = source.length) {
    // Wrong: a new object for each block.
    this.lastBlock = { time, frames };
    return frames <= this.room() && this.write(frames < source.length ? source.subarray(0, frames) : source) === frames;
  }
}

export default claimingRealTime(Ring);
