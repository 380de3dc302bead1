import type { Timestamp } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { Tape, tapeAdapter } from "../right/blocks/tape.js";

export const fault: Fault = { kind: "A block ignores its frame count", stage: "properties", clause: "block.whole" };

class BrokenTape extends Tape {
  override writeBlock(source: Float32Array[], time?: Timestamp, frames = source[0].length): boolean {
    // Wrong: the room is checked for `frames`, and as much as fits of the whole source is queued.
    return this.accepts(frames) && super.writeBlock(source, time, Math.min(source[0].length, this.room()));
  }
}

export default tapeAdapter(BrokenTape);
