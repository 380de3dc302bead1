import { Track, trackAdapter } from "../right/records/track.js";

export const fault = { kind: "An offer that is refused queues a part", stage: "properties", clause: "offer.whole" };

class BrokenTrack extends Track {
  offer(source) {
    // Wrong: what fitted stays queued.
    return this.write(source) === source.length;
  }
}

export default trackAdapter(BrokenTrack);
