import type { Format } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { Tape, tapeAdapter } from "../right/blocks/tape.js";

export const fault: Fault = {
  kind: "Old frames outlive a change of format",
  only: "only where the channel count stays",
  stage: "properties",
  clause: "format.discards",
};

class BrokenTape extends Tape {
  override changeFormat(format: Format): void {
    // Wrong: frames at another sample rate are as stale as those with other channels.
    if (format.channels !== this.format.channels) this.clips = [];
    this.format = format;
  }
}

export default tapeAdapter(BrokenTape);
