import { PIPE, Pipe } from "./bases/pipe.js";
import { adapterFor } from "./bases/ring.js";

export const fault = { kind: "A pipe splits a small write", stage: "interleave", clause: "full.pipe" };

class Broken extends Pipe {
  write(source) {
    // Wrong: another writer may take some of the room before this one has the lock.
    return this.fits(source) ? this.locked(() => this.writeSome(source)) : 0;
  }
}

export default adapterFor(Broken, PIPE);
