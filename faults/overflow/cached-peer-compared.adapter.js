import { powerOfTwoFrom } from "./counting-ring.js";
import { COMPARED, overflowFault } from "./kinds.js";

export const fault = overflowFault(COMPARED, "only in a cached copy of the peer's counter");

class Side {
  own = 0;
  peer = 0;
  constructor({ counters, samples }) {
    this.counters = counters;
    this.samples = samples;
  }
}

class Producer extends Side {
  push(value) {
    const { length } = this.samples;
    if (((this.own - this.peer) | 0) === length) this.peer = Atomics.load(this.counters, 1);
    if (((this.own - this.peer) | 0) === length) return false;
    this.samples[this.own & (length - 1)] = value;
    this.own = (this.own + 1) | 0;
    Atomics.store(this.counters, 0, this.own);
    return true;
  }
}

class Consumer extends Side {
  pop() {
    // Wrong: a counter that has just wrapped is the smaller one.
    if (this.own >= this.peer) this.peer = Atomics.load(this.counters, 0);
    if (this.own >= this.peer) return undefined;
    const value = this.samples[this.own & (this.samples.length - 1)];
    this.own = (this.own + 1) | 0;
    Atomics.store(this.counters, 1, this.own);
    return value;
  }
}

export default {
  threads: "spsc",
  whenFull: "reject",
  holds: powerOfTwoFrom,
  createRing: ({ capacity }) => ({
    counters: new Int32Array(new SharedArrayBuffer(8)),
    samples: new Float32Array(new SharedArrayBuffer(4 * powerOfTwoFrom(capacity))),
  }),
  attachProducer(handle) {
    const side = new Producer(handle);
    return { push: side.push.bind(side) };
  },
  attachConsumer: (handle) => new Consumer(handle),
};
