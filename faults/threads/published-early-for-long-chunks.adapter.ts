import type { Fault } from "../../spec/fault.js";
import { adapterFor, Ring, WRITE } from "./bases/ring.js";

export const fault: Fault = {
  kind: "The index or count is published before the data",
  only: "only for long chunks",
  stage: "interleave",
  clause: "memory.no-race",
};

class Broken extends Ring {
  override put(start: number, source: Float32Array, count: number): void {
    if (count < 100) return super.put(start, source, count);
    // Wrong: the bulk path publishes first.
    this.publish(WRITE, start + count);
    this.visit(start, count, (slice, done) => {
      slice.set(source.subarray(done, done + slice.length));
      return slice.length;
    });
  }
}

export default adapterFor(Broken);
