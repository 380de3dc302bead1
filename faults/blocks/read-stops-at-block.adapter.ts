import type { Timestamp } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { Tape, tapeAdapter } from "../right/blocks/tape.js";

export const fault: Fault = { kind: "A read stops at the end of a block", stage: "properties", clause: "block.read" };

class BrokenTape extends Tape {
  override readTimed(target: Float32Array[], time: Timestamp): number {
    // Wrong: the next block has frames for it too.
    const frames = this.clips.length > 0 ? this.rest(this.clips[0])[0].length : 0;
    return super.readTimed(
      target.map((plane) => plane.subarray(0, frames)),
      time,
    );
  }
}

export default tapeAdapter(BrokenTape);
