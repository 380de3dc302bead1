/* A right queue that grows: a writer that finds its ring full goes on in one of twice the size, and links to it. */
export const [HEAD, TAIL, NEXT, SIZE] = [0, 1, 2, 3];
const HEADER = 4;
/** As far as it can grow. */
const ARENA_WORDS = 2 ** 16;

export class Segments {
  /** Where the segment that this side works in begins. */
  at = 0;

  constructor(words) {
    this.words = words;
  }

  load(field) {
    return Atomics.load(this.words, this.at + field);
  }

  slotOf(position) {
    return this.at + HEADER + (position & (this.words[this.at + SIZE] - 1));
  }

  grow() {
    const size = this.words[this.at + SIZE];
    const next = this.at + HEADER + size;
    this.words[next + SIZE] = 2 * size;
    Atomics.store(this.words, this.at + NEXT, next);
    this.at = next;
  }

  push(value) {
    if (((this.load(TAIL) - this.load(HEAD)) | 0) === this.words[this.at + SIZE]) this.grow();
    const tail = this.load(TAIL);
    this.words[this.slotOf(tail)] = value;
    Atomics.store(this.words, this.at + TAIL, tail + 1);
    return true;
  }

  /** Leaves the segments that are finished and empty. False if the one that it comes to is empty. */
  findData() {
    for (;;) {
      const next = this.load(NEXT);
      if (this.load(HEAD) !== this.load(TAIL)) return true;
      if (next === 0) return false;
      this.at = next;
    }
  }

  pop() {
    if (!this.findData()) return undefined;
    const head = this.load(HEAD);
    const value = this.words[this.slotOf(head)];
    Atomics.store(this.words, this.at + HEAD, head + 1);
    return value;
  }
}

export const adapterFor = (Queue) => ({
  threads: "spsc",
  element: "int32",
  whenFull: "grow",
  capacities: [1, 2, 4],
  createRing({ capacity }) {
    const words = new Int32Array(new SharedArrayBuffer(4 * ARENA_WORDS));
    words[SIZE] = capacity;
    return words;
  },
  attachProducer: (words) => ({ push: Queue.prototype.push.bind(new Queue(words)) }),
  attachConsumer: (words) => ({ pop: Queue.prototype.pop.bind(new Queue(words)) }),
});
