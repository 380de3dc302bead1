import type { Timestamp } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { type Clip, Tape, tapeAdapter } from "../right/blocks/tape.js";

export const fault: Fault = {
  kind: "Timestamps drift",
  only: "only after thousands of frames of one block",
  stage: "properties",
  clause: "time.no-drift",
};

class BrokenTape extends Tape {
  protected override timeOf({ time, played }: Clip): Timestamp | undefined {
    // Wrong: a frame at 48 kHz lasts 20833 nanoseconds and a third.
    const nanoseconds = played * Math.round(1e9 / this.format.sampleRate);
    return time && { sampleTime: time.sampleTime + played, hostTime: time.hostTime + nanoseconds / 1e9 };
  }
}

export default tapeAdapter(BrokenTape);
