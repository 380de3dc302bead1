import type { Timestamp } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { type Clip, Tape, tapeAdapter } from "../right/blocks/tape.js";

export const fault: Fault = {
  kind: "Timestamps drift",
  only: "only after a change of sample rate",
  stage: "properties",
  clause: "time.no-drift",
};

class BrokenTape extends Tape {
  // Wrong: `changeFormat` does not update it.
  readonly #frameSeconds = 1 / this.format.sampleRate;

  protected override timeOf({ time, played }: Clip): Timestamp | undefined {
    return time && { sampleTime: time.sampleTime + played, hostTime: time.hostTime + played * this.#frameSeconds };
  }
}

export default tapeAdapter(BrokenTape);
