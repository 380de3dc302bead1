import type { Fault } from "../../spec/fault.js";
import { adapt, Ring, SPARE } from "../right/stress/ring.js";

export const fault: Fault = {
  kind: "A write that fails to get its lock says that it succeeded",
  stage: "stress",
  clause: "threads.no-loss",
};

const LOCK = SPARE;

class Guarded extends Ring {
  override push(value: number): boolean {
    // Wrong: the caller is told that the element is queued.
    if (Atomics.exchange(this.header, LOCK, 1) === 1) return true;
    const isTaken = super.push(value);
    Atomics.store(this.header, LOCK, 0);
    return isTaken;
  }
}

export default { ...adapt(Guarded), threads: "mpsc" };
