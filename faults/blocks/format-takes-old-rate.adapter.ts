import type { Fault } from "../../spec/fault.js";
import { Tape, tapeAdapter } from "../right/blocks/tape.js";

export const fault: Fault = {
  kind: "Old frames outlive a change of format",
  only: "only from a producer that has not heard of it",
  stage: "properties",
  clause: "format.refuses",
};

class BrokenTape extends Tape {
  protected override accepts(frames: number): boolean {
    // Wrong: the sample rate is not compared.
    return this.agreed.channels === this.format.channels && frames <= this.room();
  }
}

export default tapeAdapter(BrokenTape);
