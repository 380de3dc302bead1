import { claimingRealTime, PlainRing, SPARE, WRITE } from "../../realtime/plain-ring.js";

/** The producer notifies only a consumer that has said it waits. */
class Producer extends PlainRing {
  write(source) {
    const count = super.write(source);
    if (Atomics.load(this.header, SPARE) === 1) Atomics.notify(this.header, WRITE);
    return count;
  }
}

class Consumer extends PlainRing {
  waitFor(count, timeoutMs) {
    const deadline = performance.now() + timeoutMs;
    Atomics.store(this.header, SPARE, 1);
    for (;;) {
      const seen = Atomics.load(this.header, WRITE);
      const left = deadline - performance.now();
      if (this.size() >= count || left <= 0) break;
      Atomics.wait(this.header, WRITE, seen, left);
    }
    Atomics.store(this.header, SPARE, 0);
    return this.size() >= count;
  }
}

export default { ...claimingRealTime(Producer), attachConsumer: (handle) => new Consumer(handle) };
