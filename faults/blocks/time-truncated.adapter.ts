import type { Timestamp } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { type Clip, Tape, tapeAdapter } from "../right/blocks/tape.js";

export const fault: Fault = { kind: "Timestamps drift", stage: "properties", clause: "time.no-drift" };

class BrokenTape extends Tape {
  protected override timeOf({ time, played }: Clip): Timestamp | undefined {
    const seconds = played / this.format.sampleRate;
    // Wrong: 27 / 48000 * 48000 is a little under 27.
    return (
      time && {
        sampleTime: time.sampleTime + Math.trunc(seconds * this.format.sampleRate),
        hostTime: time.hostTime + seconds,
      }
    );
  }
}

export default tapeAdapter(BrokenTape);
