import { Track, trackAdapter } from "../right/records/track.js";

export const fault = {
  kind: "A time-out of the lock is not reported",
  only: "only in the call after it",
  stage: "properties",
  clause: "lock.timeout",
};

class BrokenTrack extends Track {
  locked(refusal, work) {
    const gaveUpBefore = this.gaveUp;
    const result = super.locked(refusal, work);
    // Wrong: one time-out makes every later refusal look like another.
    this.gaveUp ||= gaveUpBefore;
    return result;
  }
}

export default trackAdapter(BrokenTrack);
