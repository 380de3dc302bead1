import { Track, trackAdapter } from "../right/records/track.js";

export const fault = { kind: "Part of a frame counts as a frame", stage: "properties", clause: "frames.counted" };

class BrokenTrack extends Track {
  frames() {
    // Wrong: a left sample with no right one is no frame.
    return this.locked(0, (size) => Math.ceil(size / 2));
  }
}

export default trackAdapter(BrokenTrack);
