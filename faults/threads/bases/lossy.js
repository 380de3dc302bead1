/* A right ring that overwrites. Whoever moves the head past an element first has it: to give, or to write over. */
export const [HEAD, TAIL] = [0, 1];

export class LossyRing {
  constructor(buffer) {
    this.ends = new Int32Array(buffer, 0, 2);
    this.slots = new Float64Array(buffer, 8);
  }

  claim(head) {
    return Atomics.compareExchange(this.ends, HEAD, head, head + 1) === head;
  }

  makeRoom(tail) {
    const head = Atomics.load(this.ends, HEAD);
    if (((tail - head) | 0) === this.slots.length) this.claim(head);
  }

  push(value) {
    const tail = Atomics.load(this.ends, TAIL);
    this.makeRoom(tail);
    this.slots[tail & (this.slots.length - 1)] = value;
    Atomics.store(this.ends, TAIL, tail + 1);
    return true;
  }

  pop() {
    for (;;) {
      const head = Atomics.load(this.ends, HEAD);
      if (head === Atomics.load(this.ends, TAIL)) return undefined;
      const value = this.slots[head & (this.slots.length - 1)];
      if (this.claim(head)) return value;
    }
  }
}

const holds = (requested) => 2 ** Math.ceil(Math.log2(requested));

export const adapterFor = (Ring) => ({
  threads: "spsc",
  element: "float64",
  whenFull: "overwrite",
  holds,
  createRing: ({ capacity }) => new SharedArrayBuffer(8 + 8 * holds(capacity)),
  attachProducer: (buffer) => ({ push: Ring.prototype.push.bind(new Ring(buffer)) }),
  attachConsumer: (buffer) => ({ pop: Ring.prototype.pop.bind(new Ring(buffer)) }),
});
