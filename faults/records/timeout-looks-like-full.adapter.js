import { Track, trackAdapter } from "../right/records/track.js";

export const fault = { kind: "A time-out of the lock is not reported", stage: "properties", clause: "lock.timeout" };

class BrokenTrack extends Track {
  locked(refusal, work) {
    const result = super.locked(refusal, work);
    // Wrong: this also clears the flag that a time-out has just set.
    this.gaveUp = false;
    return result;
  }
}

export default trackAdapter(BrokenTrack);
