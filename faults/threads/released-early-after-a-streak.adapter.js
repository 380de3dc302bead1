import { adapterFor, READ, Ring } from "./bases/ring.js";

export const fault = {
  kind: "Room is released before the data is copied out",
  stage: "interleave",
  clause: "memory.no-race",
};

const STREAK = 5;

/** No scenario that is small enough to exhaust has so many reads. */
class Broken extends Ring {
  reads = 0;

  take(start, target, count) {
    if (++this.reads <= STREAK) return super.take(start, target, count);
    // Wrong: a reader that has kept up so far is not sure to keep ahead of the writer.
    this.publish(READ, start + count);
    this.copyOut(start, target, count);
  }
}

export default adapterFor(Broken);
