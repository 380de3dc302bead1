import type { Fault } from "../../spec/fault.js";
import { adapt, Ring, SPARE } from "../right/stress/ring.js";

export const fault: Fault = {
  kind: "A flag that says full is set after it was cleared",
  stage: "stress",
  clause: "threads.progress",
};

const IS_FULL = SPARE;

class Flagged extends Ring {
  override push(value: number): boolean {
    if (this.load(IS_FULL) === 1) return false;
    if (super.push(value)) return true;
    // Wrong: the consumer may have emptied the ring since, and then nothing clears the flag.
    Atomics.store(this.header, IS_FULL, 1);
    return false;
  }

  override pop(): number | undefined {
    const value = super.pop();
    if (value !== undefined) Atomics.store(this.header, IS_FULL, 0);
    return value;
  }
}

export default adapt(Flagged);
