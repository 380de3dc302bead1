import { type Chunk, getSample, setSample } from "../../spec/chunks.js";
import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = {
  kind: "A frame is cut",
  only: "only for seven channels, at the wrap",
  stage: "properties",
  clause: "frame.whole",
};

class Ring extends LocalRing {
  override copyFrame(from: Chunk, frame: number, to: Chunk, toFrame: number): void {
    super.copyFrame(from, frame, to, toFrame);
    const hasWrapped = to === this.storage && toFrame < this.oldest;
    // Wrong: past the wrap, the last of seven channels is taken from the one before.
    if (hasWrapped && this.shape.channels === 7)
      setSample(this.shape, to, toFrame, 6, getSample(this.shape, from, frame, 5));
  }
}

export default localAdapter(Ring, { layout: "interleaved", element: "int16" });
