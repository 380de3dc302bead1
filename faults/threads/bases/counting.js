/* A right ring on counters that count every element, each of which goes back to 0 at a multiple of the capacity. */
export const [WRITTEN, TAKEN] = [0, 1];

export class CountingRing {
  constructor({ counts, slots }) {
    Object.assign(this, { counts, slots, limit: slots.length * 2 ** 24 });
  }

  queued() {
    return (Atomics.load(this.counts, WRITTEN) - Atomics.load(this.counts, TAKEN) + this.limit) % this.limit;
  }

  advance(word, count) {
    Atomics.store(this.counts, word, (count + 1) % this.limit);
  }

  push(value) {
    if (this.queued() >= this.slots.length) return false;
    const count = Atomics.load(this.counts, WRITTEN);
    this.slots[count % this.slots.length] = value;
    this.advance(WRITTEN, count);
    return true;
  }

  pop() {
    if (this.queued() <= 0) return undefined;
    const count = Atomics.load(this.counts, TAKEN);
    const value = this.slots[count % this.slots.length];
    this.advance(TAKEN, count);
    return value;
  }
}

export const adapterFor = (Ring) => ({
  threads: "spsc",
  capacities: [1, 2, 3, 8],
  createRing: ({ capacity }) => ({
    counts: new Int32Array(new SharedArrayBuffer(8)),
    slots: new Float32Array(new SharedArrayBuffer(4 * capacity)),
  }),
  attachProducer: (handle) => ({ push: Ring.prototype.push.bind(new Ring(handle)) }),
  attachConsumer: (handle) => ({ pop: Ring.prototype.pop.bind(new Ring(handle)) }),
});
