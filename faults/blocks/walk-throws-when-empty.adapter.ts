import type { BlockVisitor } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { Tape, tapeAdapter } from "../right/blocks/tape.js";

export const fault: Fault = { kind: "A call throws on an empty ring", stage: "properties", clause: "call.no-throw" };

class BrokenTape extends Tape {
  override walkBlocks(visit: BlockVisitor<Float32Array[]>): void {
    let index = 0;
    // Wrong: there may be no first block.
    while (
      visit(this.rest(this.clips[index]), this.timeOf(this.clips[index])) !== false &&
      ++index < this.clips.length
    );
  }
}

export default tapeAdapter(BrokenTape);
