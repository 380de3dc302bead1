import type { Fault } from "../../spec/fault.js";
import { adapterFor, Ring } from "./bases/ring.js";

export const fault: Fault = {
  kind: "An access falls outside the storage",
  stage: "interleave",
  clause: "memory.in-bounds",
};

class Broken extends Ring {
  override copyOut(start: number, target: Float32Array, count: number): void {
    // Wrong: a slot past the end is read first, and only its being undefined leads to the right one.
    for (let done = 0; done < count; done++)
      target[done] = this.data[start + done] ?? this.data[start + done - this.data.length];
  }
}

export default adapterFor(Broken);
