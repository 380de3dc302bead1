import type { Timestamp } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { Tape, tapeAdapter } from "../right/blocks/tape.js";

export const fault: Fault = {
  kind: "A timestamp is not kept",
  only: "only where the caller reuses its object",
  stage: "properties",
  clause: "time.kept",
};

class BrokenTape extends Tape {
  protected override keep(time: Timestamp | undefined): Timestamp | undefined {
    // Wrong: the caller may use its object again.
    return time;
  }
}

export default tapeAdapter(BrokenTape);
