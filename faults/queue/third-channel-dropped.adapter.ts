import { type Chunk, getSample, setSample } from "../../spec/chunks.js";
import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = {
  kind: "A frame is cut",
  only: "only for three channels",
  stage: "properties",
  clause: "frame.whole",
};

class Ring extends LocalRing {
  override copyFrame(from: Chunk, frame: number, to: Chunk, toFrame: number): void {
    // Wrong: the path for up to three channels was written for stereo.
    const channels = this.shape.channels <= 3 ? Math.min(this.shape.channels, 2) : this.shape.channels;
    for (let channel = 0; channel < channels; channel++)
      setSample(this.shape, to, toFrame, channel, getSample(this.shape, from, frame, channel));
  }
}

export default localAdapter(Ring, { layout: "planar" });
