import type { Fault } from "../../spec/fault.js";
import { type Clip, Tape, tapeAdapter } from "../right/blocks/tape.js";

export const fault: Fault = { kind: "A walk shows frames that were taken", stage: "properties", clause: "block.walk" };

class BrokenTape extends Tape {
  protected override rest({ planes }: Clip): Float32Array[] {
    // Wrong: the first `played` frames have gone.
    return planes;
  }
}

export default tapeAdapter(BrokenTape);
