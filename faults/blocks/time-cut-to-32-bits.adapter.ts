import type { Timestamp } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { Tape, tapeAdapter } from "../right/blocks/tape.js";

export const fault: Fault = {
  kind: "A timestamp is not kept",
  only: "only past 2^31",
  stage: "properties",
  clause: "time.kept",
};

class BrokenTape extends Tape {
  protected override keep(time: Timestamp | undefined): Timestamp | undefined {
    // Wrong: as if it were stored in an Int32Array.
    return time && { sampleTime: time.sampleTime | 0, hostTime: time.hostTime };
  }
}

export default tapeAdapter(BrokenTape);
