import type { Fault } from "../../spec/fault.js";
import { adapterFor, Ring, WRITE } from "./bases/ring.js";

export const fault: Fault = {
  kind: "The index or count is published before the data",
  only: "only at the wrap",
  stage: "interleave",
  clause: "memory.no-race",
};

class Broken extends Ring {
  override put(start: number, source: Float32Array, count: number): void {
    const first = Math.min(count, this.data.length - start);
    this.data.set(source.subarray(0, first), start);
    this.publish(WRITE, start + count);
    // Wrong: the part that wraps is copied after the publish.
    this.data.set(source.subarray(first, count));
  }
}

export default adapterFor(Broken);
