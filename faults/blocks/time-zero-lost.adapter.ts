import type { Timestamp } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { Tape, tapeAdapter } from "../right/blocks/tape.js";

export const fault: Fault = {
  kind: "A timestamp is not kept",
  only: "only at sample time 0",
  stage: "properties",
  clause: "time.kept",
};

class BrokenTape extends Tape {
  protected override keep(time: Timestamp | undefined): Timestamp | undefined {
    // Wrong: 0 is a sample time too.
    return time?.sampleTime ? { ...time } : undefined;
  }
}

export default tapeAdapter(BrokenTape);
