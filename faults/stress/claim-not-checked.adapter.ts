import type { Fault } from "../../spec/fault.js";
import { adapt, READ, Ring, SPARE, WRITE } from "../right/stress/ring.js";

export const fault: Fault = {
  kind: "Two consumers take the same element",
  stage: "stress",
  clause: "threads.no-duplicate",
};

const LOCK = SPARE;

class Competing extends Ring {
  override push(value: number): boolean {
    if (Atomics.exchange(this.header, LOCK, 1) === 1) return false;
    const isTaken = super.push(value);
    Atomics.store(this.header, LOCK, 0);
    return isTaken;
  }

  override pop(): number | undefined {
    const position = this.load(READ);
    if (position === this.load(WRITE)) return undefined;
    const value = Atomics.load(this.slots, this.slotOf(position));
    if (position !== this.load(READ)) return undefined;
    // Wrong: where the exchange fails, another consumer has this element too.
    Atomics.compareExchange(this.header, READ, position, position + 1);
    return value;
  }
}

export default { ...adapt(Competing), threads: "mpmc" };
