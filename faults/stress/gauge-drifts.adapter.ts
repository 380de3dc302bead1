import type { Fault } from "../../spec/fault.js";
import { adapt, Ring, SPARE } from "../right/stress/ring.js";

export const fault: Fault = {
  kind: "Both sides update one count without an atomic add",
  stage: "stress",
  clause: "available.safe",
};

const GAUGE = SPARE;

/** The indices are right. Only the count that `available` reports is not. */
class Gauged extends Ring {
  override push(value: number): boolean {
    const isTaken = super.push(value);
    if (isTaken) this.#change(1);
    return isTaken;
  }

  override pop(): number | undefined {
    const value = super.pop();
    if (value !== undefined) this.#change(-1);
    return value;
  }

  override available(): number {
    return this.isProducer ? this.slots.length - this.load(GAUGE) : this.load(GAUGE);
  }

  #change(by: number): void {
    // Wrong: the other side's change is lost if it falls between the load and the store.
    Atomics.store(this.header, GAUGE, this.load(GAUGE) + by);
  }
}

export default adapt(Gauged, "available");
