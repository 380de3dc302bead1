import { Track, trackAdapter } from "../right/records/track.js";

export const fault = {
  kind: "Reading one channel leaves the others queued",
  stage: "properties",
  clause: "frames.channel",
};

class BrokenTrack extends Track {
  popChannel(channel) {
    // Wrong: after the left sample, the right one is still there.
    return this.locked(undefined, (size) => (size < 2 ? undefined : this.remove(channel + 1)[channel]));
  }
}

export default trackAdapter(BrokenTrack);
