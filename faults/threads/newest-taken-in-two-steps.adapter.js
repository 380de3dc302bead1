import { adapterFor, LockedDeque } from "./bases/deque.js";

export const fault = {
  kind: "A look and a removal take the lock separately",
  stage: "interleave",
  clause: "threads.no-duplicate",
};

class Broken extends LockedDeque {
  popLast() {
    const value = this.locked(() => this.at(this.size - 1));
    // Wrong: by now a newer element may have come, and that is the one that goes.
    if (value !== undefined) super.popLast();
    return value;
  }
}

export default adapterFor(Broken);
