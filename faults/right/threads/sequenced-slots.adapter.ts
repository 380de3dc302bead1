/* Lock-free for any number of threads: each claims a position, and a slot says whose turn it is. */
import { defineAdapter } from "../../../spec/define-adapter.js";

const TAIL = 0;
const HEAD = 1;

class Queue {
  readonly #positions: Int32Array;
  /** For each slot, the position that may use it next, less the slot's number; plus 1 once it is filled. */
  readonly #turns: Int32Array;
  readonly #values: Int32Array;

  constructor(buffer: SharedArrayBuffer) {
    const capacity = (buffer.byteLength - 8) / 8;
    this.#positions = new Int32Array(buffer, 0, 2);
    this.#turns = new Int32Array(buffer, 8, capacity);
    this.#values = new Int32Array(buffer, 8 + 4 * capacity);
  }

  /** The position that this thread has claimed, if its slot was ready. */
  #claim(word: number, lead: number): number | undefined {
    const mask = this.#turns.length - 1;
    for (;;) {
      const position = Atomics.load(this.#positions, word);
      const ahead = (Atomics.load(this.#turns, position & mask) - (position & ~mask) - lead) | 0;
      if (ahead < 0) return undefined;
      if (ahead === 0 && Atomics.compareExchange(this.#positions, word, position, position + 1) === position)
        return position;
    }
  }

  push(value: number): boolean {
    const position = this.#claim(TAIL, 0);
    if (position === undefined) return false;
    const slot = position & (this.#turns.length - 1);
    this.#values[slot] = value;
    Atomics.store(this.#turns, slot, position - slot + 1);
    return true;
  }

  pop(): number | undefined {
    const position = this.#claim(HEAD, 1);
    if (position === undefined) return undefined;
    const slot = position & (this.#turns.length - 1);
    const value = this.#values[slot];
    Atomics.store(this.#turns, slot, position - slot + this.#turns.length);
    return value;
  }
}

const holds = (requested: number): number => Math.max(2, 2 ** Math.ceil(Math.log2(requested)));

export default defineAdapter({
  threads: "mpmc",
  element: "int32",
  holds,
  createRing: ({ capacity }) => new SharedArrayBuffer(8 + 8 * holds(capacity)),
  attachProducer(buffer) {
    const queue = new Queue(buffer);
    return { push: (value) => queue.push(value) };
  },
  attachConsumer(buffer) {
    const queue = new Queue(buffer);
    return { pop: () => queue.pop() };
  },
});
