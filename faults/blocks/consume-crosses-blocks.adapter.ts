import type { Fault } from "../../spec/fault.js";
import { Tape, tapeAdapter } from "../right/blocks/tape.js";

export const fault: Fault = {
  kind: "Consuming a block runs into the next",
  stage: "properties",
  clause: "block.consume",
};

class BrokenTape extends Tape {
  override consumeBlock(most = Infinity): number {
    const frames = super.consumeBlock(most);
    // Wrong: it must stop at the end of the block.
    return most === Infinity ? frames : frames + super.consumeBlock(most - frames);
  }
}

export default tapeAdapter(BrokenTape);
