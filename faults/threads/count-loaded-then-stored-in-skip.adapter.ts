import type { Consumer } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { adapterFor, READ, Ring, SPARE } from "./bases/ring.js";

export const fault: Fault = {
  kind: "Both sides update one count without an atomic add",
  only: "only in skip",
  stage: "interleave",
  clause: "threads.no-loss",
};

const COUNT = SPARE;

class Broken extends Ring {
  override queued(): number {
    return this.load(COUNT);
  }

  override put(start: number, source: Float32Array, count: number): void {
    super.put(start, source, count);
    Atomics.add(this.header, COUNT, count);
  }

  override take(start: number, target: Float32Array, count: number): void {
    super.take(start, target, count);
    Atomics.sub(this.header, COUNT, count);
  }

  skip(wanted: number): number {
    const queued = this.queued();
    const count = Math.min(wanted, queued);
    this.publish(READ, this.load(READ) + count);
    // Wrong: what the producer has added since the load is wiped out.
    Atomics.store(this.header, COUNT, queued - count);
    return count;
  }

  override consumer(): Consumer<number, Float32Array> {
    return { ...super.consumer(), skip: (count) => this.skip(count) };
  }
}

export default adapterFor(Broken);
