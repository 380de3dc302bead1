import { LOCK, Track, trackAdapter } from "../right/records/track.js";

export const fault = { kind: "A lock never times out", stage: "properties", clause: "lock.timeout" };

class BrokenTrack extends Track {
  lock() {
    while (Atomics.compareExchange(this.state, LOCK, 0, 1) !== 0) {
      // Wrong: a missing time-out means for ever.
      if (Atomics.wait(this.state, LOCK, 1, this.timeoutMs) === "timed-out") return false;
    }
    return true;
  }
}

export default trackAdapter(BrokenTrack);
