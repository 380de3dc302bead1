import type { Fault } from "../../spec/fault.js";
import { adapt, Ring, SPARE } from "../right/stress/ring.js";

export const fault: Fault = {
  kind: "A shortcut for an idle consumer overtakes the queue",
  stage: "stress",
  clause: "order.fifo",
};

const [IS_IDLE, HAS_MAIL, MAIL] = [SPARE, SPARE + 1, SPARE + 2];

class WithMailbox extends Ring {
  override push(value: number): boolean {
    const hasMail = this.load(HAS_MAIL) === 1;
    if (this.available() <= Number(hasMail)) return false;
    // Wrong: the consumer says that it is idle only after finding the queue empty, and by then it may not be.
    if (Atomics.exchange(this.header, IS_IDLE, 0) === 0 || hasMail) return super.push(value);
    this.header[MAIL] = value;
    this.publish(HAS_MAIL, 1);
    return true;
  }

  override pop(): number | undefined {
    const hasQueued = super.available() > 0;
    if (this.load(HAS_MAIL) === 1) {
      const value = this.header[MAIL];
      this.publish(HAS_MAIL, 0);
      return value;
    }
    if (!hasQueued) Atomics.store(this.header, IS_IDLE, 1);
    return hasQueued ? super.pop() : undefined;
  }
}

export default adapt(WithMailbox);
