/** Both ends of a ring that overwrites, with two counters that run either way. */
export class Deque {
  head = 0;
  tail = 0;

  constructor(capacity) {
    this.slots = new Float64Array(capacity);
  }

  get size() {
    return this.tail - this.head;
  }

  slot(position) {
    return ((position % this.slots.length) + this.slots.length) % this.slots.length;
  }

  push(value) {
    if (this.size === this.slots.length) this.head++;
    this.slots[this.slot(this.tail++)] = value;
    return true;
  }

  unshift(value) {
    if (this.size === this.slots.length) this.tail--;
    this.slots[this.slot(--this.head)] = value;
    return true;
  }

  pop() {
    return this.size > 0 ? this.slots[this.slot(this.head++)] : undefined;
  }

  popLast() {
    return this.size > 0 ? this.slots[this.slot(--this.tail)] : undefined;
  }

  peekLast() {
    return this.size > 0 ? this.slots[this.slot(this.tail - 1)] : undefined;
  }
}

export const dequeAdapter = (Ring) => ({
  threads: "none",
  element: "float64",
  whenFull: "overwrite",
  createRing: ({ capacity }) => new Ring(capacity),
  attachProducer: (ring) => ({ push: (value) => ring.push(value), unshift: (value) => ring.unshift(value) }),
  attachConsumer: (ring) => ({ pop: () => ring.pop(), popLast: () => ring.popLast(), peekLast: () => ring.peekLast() }),
});
