import type { Timestamp } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { Tape, tapeAdapter } from "../right/blocks/tape.js";

export const fault: Fault = {
  kind: "A block ignores its frame count",
  only: "only in place",
  stage: "properties",
  clause: "block.prepared",
};

class BrokenTape extends Tape {
  override publishBlock(time?: Timestamp): boolean {
    // Wrong: the caller may have filled fewer frames than it prepared.
    return super.publishBlock(time);
  }
}

export default tapeAdapter(BrokenTape);
