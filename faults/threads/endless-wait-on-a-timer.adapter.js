import { adapterFor } from "./bases/ring.js";
import { CHANGES, PRODUCER_CLOSED, WaitableRing } from "./bases/waitable.js";

export const fault = { kind: "A timer overflows", stage: "interleave", clause: "wait.result" };

class Broken extends WaitableRing {
  async waitForData(count, timeoutMs) {
    let timer;
    // Wrong: above 2^31 − 1 ms the timer fires at once.
    const late = new Promise((resolve) => (timer = setTimeout(resolve, timeoutMs, "late")));
    let outcome;
    while (outcome === undefined) {
      const changes = this.load(CHANGES);
      outcome = this.outcome({ isMet: () => this.queued() >= count, closed: PRODUCER_CLOSED });
      if (outcome !== undefined) break;
      if ((await Promise.race([late, Atomics.waitAsync(this.header, CHANGES, changes).value])) === "late")
        outcome = false;
    }
    clearTimeout(timer);
    return outcome;
  }

  consumer() {
    return { ...super.consumer(), waitForAsync: (count, timeoutMs) => this.waitForData(count, timeoutMs) };
  }
}

export default adapterFor(Broken);
