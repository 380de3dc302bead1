import type { Timestamp } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { type Clip, Tape, tapeAdapter } from "../right/blocks/tape.js";

export const fault: Fault = {
  kind: "Timestamps drift",
  only: "only on a host clock that counts from 1970",
  stage: "properties",
  clause: "time.no-drift",
};

class BrokenTape extends Tape {
  protected override play(clip: Clip, frames: number): void {
    super.play(clip, frames);
    // Wrong: each addition is rounded, and always the same way.
    if (clip.time) clip.time.hostTime += frames / this.format.sampleRate;
  }

  protected override timeOf({ time, played }: Clip): Timestamp | undefined {
    return time && { sampleTime: time.sampleTime + played, hostTime: time.hostTime };
  }
}

export default tapeAdapter(BrokenTape);
