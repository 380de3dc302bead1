import type { Consumer } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { adapterFor, READ, Ring, type Slices } from "./bases/ring.js";

export const fault: Fault = {
  kind: "Room is released before the data is copied out",
  only: "only in readSlices",
  stage: "interleave",
  clause: "memory.no-race",
};

class Broken extends Ring {
  readSlices(drain: Slices, max = Infinity): number {
    const start = this.load(READ);
    const count = Math.min(max, this.queued());
    // Wrong: the room is handed over first, and what the callback left is taken back afterwards.
    this.publish(READ, start + count);
    const done = this.visit(start, count, drain);
    if (done < count) this.publish(READ, start + done);
    return done;
  }

  override consumer(): Consumer<number, Float32Array> {
    return { ...super.consumer(), readSlices: (drain, max) => this.readSlices(drain, max) };
  }
}

export default adapterFor(Broken);
