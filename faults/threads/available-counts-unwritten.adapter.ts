import type { Consumer } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { adapterFor, Ring, SPARE } from "./bases/ring.js";

export const fault: Fault = {
  kind: "`available` counts frames that are still being written",
  stage: "interleave",
  clause: "available.safe",
};

const COUNT = SPARE;

class Broken extends Ring {
  override put(start: number, source: Float32Array, count: number): void {
    // Wrong: the count that `available` gives goes up before `read` can find the frames.
    Atomics.add(this.header, COUNT, count);
    super.put(start, source, count);
  }

  override take(start: number, target: Float32Array, count: number): void {
    super.take(start, target, count);
    Atomics.sub(this.header, COUNT, count);
  }

  override consumer(): Consumer<number, Float32Array> {
    return { ...super.consumer(), available: () => this.load(COUNT) };
  }
}

export default adapterFor(Broken);
