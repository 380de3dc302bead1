import { adapterFor, HEAD, NEXT, Segments, TAIL } from "./bases/segments.js";

export const fault = {
  kind: "Growth loses what was written last before it",
  stage: "interleave",
  clause: "threads.no-loss",
};

class Broken extends Segments {
  findData() {
    while (this.load(HEAD) === this.load(TAIL)) {
      // Wrong: since the look above, the writer may have filled this segment and then left it.
      const next = this.load(NEXT);
      if (next === 0) return false;
      this.at = next;
    }
    return true;
  }
}

export default adapterFor(Broken);
