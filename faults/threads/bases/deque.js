/* A right queue with two ends, under a lock. */
const [LOCK, FIRST, SIZE] = [0, 1, 2];

export class LockedDeque {
  constructor({ state, slots }) {
    Object.assign(this, { state, slots });
  }

  locked(work) {
    while (Atomics.exchange(this.state, LOCK, 1) === 1) Atomics.wait(this.state, LOCK, 1);
    const result = work();
    Atomics.store(this.state, LOCK, 0);
    Atomics.notify(this.state, LOCK, 1);
    return result;
  }

  slotOf(index) {
    return (this.state[FIRST] + index + this.slots.length) % this.slots.length;
  }

  add(value, isAtFront) {
    if (this.state[SIZE] === this.slots.length) return false;
    if (isAtFront) this.state[FIRST] = this.slotOf(-1);
    this.slots[this.slotOf(isAtFront ? 0 : this.state[SIZE])] = value;
    this.state[SIZE]++;
    return true;
  }

  at(index) {
    return index >= 0 && index < this.state[SIZE] ? this.slots[this.slotOf(index)] : undefined;
  }

  get size() {
    return this.state[SIZE];
  }

  pop() {
    const value = this.at(0);
    if (value !== undefined) [this.state[FIRST], this.state[SIZE]] = [this.slotOf(1), this.size - 1];
    return value;
  }

  popLast() {
    return this.locked(() => (this.size > 0 ? this.slots[this.slotOf(--this.state[SIZE])] : undefined));
  }
}

export const adapterFor = (Deque) => ({
  threads: "spsc",
  createRing: ({ capacity }) => ({
    state: new Int32Array(new SharedArrayBuffer(12)),
    slots: new Float32Array(new SharedArrayBuffer(4 * capacity)),
  }),
  attachProducer(handle) {
    const deque = new Deque(handle);
    const adding = (isAtFront) => (value) => deque.locked(() => deque.add(value, isAtFront));
    return { push: adding(false), unshift: adding(true) };
  },
  attachConsumer(handle) {
    const deque = new Deque(handle);
    return {
      pop: () => deque.locked(() => deque.pop()),
      popLast: () => deque.popLast(),
      peekLast: () => deque.locked(() => deque.at(deque.size - 1)),
    };
  },
});
