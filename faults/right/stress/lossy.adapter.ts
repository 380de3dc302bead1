import { LossyRing } from "./lossy.js";
import { adapt, EVENTS } from "./ring.js";

class WithBlockingReader extends LossyRing {
  override pop(): number {
    for (;;) {
      const events = this.load(EVENTS);
      const value = super.pop();
      if (value !== undefined) return value;
      Atomics.wait(this.header, EVENTS, events);
    }
  }
}

export default {
  ...adapt(LossyRing),
  whenFull: "overwrite",
  variants: { "the consumer blocks": { ...adapt(WithBlockingReader), whenShort: "block" } },
};
