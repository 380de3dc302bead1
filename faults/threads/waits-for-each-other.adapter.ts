import type { Fault } from "../../spec/fault.js";
import { adapterFor, Ring, SPARE } from "./bases/ring.js";

export const fault: Fault = {
  kind: "Two threads wait for each other",
  stage: "interleave",
  clause: "threads.progress",
};

const WRITING = SPARE;
const READING = SPARE + 1;

class Broken extends Ring {
  alone(own: number, other: number, work: () => number): number {
    Atomics.store(this.header, own, 1);
    // Wrong: if both raise their flags at once, neither gives way.
    while (this.load(other) === 1);
    const count = work();
    Atomics.store(this.header, own, 0);
    return count;
  }

  override write(source: Float32Array): number {
    return this.alone(WRITING, READING, () => super.write(source));
  }

  override read(target: Float32Array): number {
    return this.alone(READING, WRITING, () => super.read(target));
  }
}

export default adapterFor(Broken);
