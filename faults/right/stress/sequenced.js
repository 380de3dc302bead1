const [TAIL, HEAD] = [0, 1];

/** A lock-free queue in which each slot has a sequence number. A call refuses while another has claimed its slot. */
export class SequencedQueue {
  constructor({ ends, turns, slots }) {
    Object.assign(this, { ends, turns, slots });
  }

  /** Claims the next position at one end, if its slot's number is `ahead` of it. */
  claim(end, ahead) {
    for (;;) {
      const position = Atomics.load(this.ends, end);
      const lead = (Atomics.load(this.turns, this.slotOf(position)) - position - ahead) | 0;
      if (lead < 0) return undefined;
      if (lead === 0 && Atomics.compareExchange(this.ends, end, position, position + 1) === position) return position;
    }
  }

  slotOf(position) {
    return position & (this.slots.length - 1);
  }

  push(value) {
    const position = this.claim(TAIL, 0);
    if (position !== undefined) this.fill(position, value);
    return position !== undefined;
  }

  pop() {
    const position = this.claim(HEAD, 1);
    return position === undefined ? undefined : this.empty(position);
  }

  fill(position, value) {
    this.slots[this.slotOf(position)] = value;
    Atomics.store(this.turns, this.slotOf(position), position + 1);
  }

  empty(position) {
    const value = this.slots[this.slotOf(position)];
    Atomics.store(this.turns, this.slotOf(position), position + this.slots.length);
    return value;
  }
}

const holds = (requested) => Math.max(2, 1 << (32 - Math.clz32(requested - 1)));
const words = (count) => new Int32Array(new SharedArrayBuffer(4 * count));

export function adaptSequenced(Queue) {
  return {
    threads: "mpmc",
    element: "int32",
    holds,
    createRing({ capacity }) {
      const turns = words(holds(capacity));
      turns.forEach((_, slot) => (turns[slot] = slot));
      return { ends: words(2), turns, slots: words(turns.length) };
    },
    attachProducer(handle) {
      const queue = new Queue(handle);
      return { push: (value) => queue.push(value) };
    },
    attachConsumer(handle) {
      const queue = new Queue(handle);
      return { pop: () => queue.pop() };
    },
  };
}
