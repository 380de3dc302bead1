import type { Fault } from "../../spec/fault.js";
import { adapterFor, READ, Ring } from "./bases/ring.js";

export const fault: Fault = {
  kind: "Room is released before the data is copied out",
  only: "only for long chunks at an odd offset",
  stage: "interleave",
  clause: "memory.no-race",
};

class Broken extends Ring {
  override take(start: number, target: Float32Array, count: number): void {
    const isMisaligned = (this.data.byteOffset + 4 * start - target.byteOffset) % 8 !== 0;
    if (count < 64 || !isMisaligned) return super.take(start, target, count);
    const parts: Float32Array[] = [];
    this.visit(start, count, (slice) => parts.push(slice) && slice.length);
    this.publish(READ, start + count);
    // Wrong: these are views of the storage, where a staging copy made by `slice` was meant.
    target.set(parts[0]);
    if (parts[1]) target.set(parts[1], parts[0].length);
  }
}

export default adapterFor(Broken);
