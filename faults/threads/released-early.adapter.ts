import type { Fault } from "../../spec/fault.js";
import { adapterFor, READ, Ring } from "./bases/ring.js";

export const fault: Fault = {
  kind: "Room is released before the data is copied out",
  stage: "interleave",
  clause: "memory.no-race",
};

class Broken extends Ring {
  override take(start: number, target: Float32Array, count: number): void {
    // Wrong: this belongs after the copy.
    this.publish(READ, start + count);
    this.copyOut(start, target, count);
  }
}

export default adapterFor(Broken);
