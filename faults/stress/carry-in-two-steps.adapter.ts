import type { Fault } from "../../spec/fault.js";
import { adapt, READ, Ring, SPARE, WRITE } from "../right/stress/ring.js";

export const fault: Fault = {
  kind: "A wide counter is stored in two halves",
  only: "only as the counter crosses 2^32",
  stage: "stress",
  clause: "call.no-throw",
  surestStage: "stress",
};

const HIGH_HALF = { [WRITE]: SPARE, [READ]: SPARE + 1 };

/** Counts in 64 bits, so as never to wrap. */
class Wide extends Ring {
  protected override movable(): number {
    const [written, read] = [WRITE, READ].map((word) => this.load(HIGH_HALF[word]) * 2 ** 32 + (this.load(word) >>> 0));
    if (Math.abs(written - read) > 2 ** 31) throw new Error("The counters are corrupt.");
    return super.movable();
  }

  protected override publish(word: number, value: number): void {
    // Wrong: once in 2^32 elements, the peer can see the carry before the low half has wrapped.
    if ((value | 0) === 0) Atomics.add(this.header, HIGH_HALF[word], 1);
    super.publish(word, value);
  }
}

export default adapt(Wide);
