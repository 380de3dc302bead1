/* A right queue for any number of threads. Each call draws a ticket, and sleeps until its slot's turn has come to it. */
export const [WRITERS, READERS] = [0, 1];

export class TicketQueue {
  constructor({ tickets, turns, slots }) {
    Object.assign(this, { tickets, turns, slots });
  }

  draw(side) {
    return Atomics.add(this.tickets, side, 1);
  }

  wake(slot) {
    Atomics.notify(this.turns, slot);
  }

  /** Uses the slot of a new ticket. A slot's turn is twice the lap's first ticket, and one more while it is filled. */
  inTurn(side, use) {
    const ticket = this.draw(side);
    const slot = ticket & (this.slots.length - 1);
    const mine = (2 * (ticket - slot) + side) | 0;
    for (let turn; (turn = Atomics.load(this.turns, slot)) !== mine; ) Atomics.wait(this.turns, slot, turn);
    const result = use(slot);
    Atomics.store(this.turns, slot, side === WRITERS ? mine + 1 : mine - 1 + 2 * this.slots.length);
    this.wake(slot);
    return result;
  }
}

const holds = (requested) => 2 ** Math.ceil(Math.log2(requested));
const words = (count) => new Int32Array(new SharedArrayBuffer(4 * count));

export const adapterFor = (Queue) => ({
  threads: "mpmc",
  element: "int32",
  whenFull: "block",
  whenShort: "block",
  holds,
  createRing: ({ capacity }) => ({ tickets: words(2), turns: words(holds(capacity)), slots: words(holds(capacity)) }),
  attachProducer(handle) {
    const queue = new Queue(handle);
    return { push: (value) => queue.inTurn(WRITERS, (slot) => ((queue.slots[slot] = value), true)) };
  },
  attachConsumer(handle) {
    const queue = new Queue(handle);
    return { pop: () => queue.inTurn(READERS, (slot) => queue.slots[slot]) };
  },
});
