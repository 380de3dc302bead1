import { SIZE, Track, trackAdapter } from "../right/records/track.js";

export const fault = {
  kind: "The code goes on after failing to get its lock",
  only: "only in a ring that reports its time-outs",
  stage: "properties",
  clause: "lock.timeout",
};

class BrokenTrack extends Track {
  locked(_, work) {
    // Wrong: the time-out is noted, and the work is done all the same.
    this.gaveUp = !this.lock();
    const result = work(this.state[SIZE], this.samples.length - this.state[SIZE]);
    if (!this.gaveUp) this.unlock();
    return result;
  }
}

export default trackAdapter(BrokenTrack);
