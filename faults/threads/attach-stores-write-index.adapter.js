import { adapterFor, Ring, WRITE } from "./bases/ring.js";

export const fault = {
  kind: "Attaching a side stores the other side's index",
  stage: "interleave",
  clause: "threads.no-loss",
};

class Broken extends Ring {
  consumer() {
    // Wrong: this brings the index into range, and undoes a write that falls between the load and the store.
    this.publish(WRITE, this.load(WRITE));
    return super.consumer();
  }
}

export default adapterFor(Broken);
