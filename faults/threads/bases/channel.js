/* A right queue for one producer and one consumer, whose calls wait. Each broken relative replaces one function. */
export const [HEAD, TAIL, CHANGES, WRITER_GONE, READER_GONE] = [0, 1, 2, 3, 4];

/** The calls are generators that yield the count of changes to sleep on, so that one text serves to block and to await. */
export const channel = {
  queued: ({ words, slots }) => (Atomics.load(words, TAIL) - Atomics.load(words, HEAD) + slots.length) % slots.length,
  announce({ words }) {
    Atomics.add(words, CHANGES, 1);
    Atomics.notify(words, CHANGES);
  },
  advance({ words, slots }, end) {
    Atomics.store(words, end, (Atomics.load(words, end) + 1) % slots.length);
  },
  /** False if the peer has gone first. */
  *until(ring, isReady, gone) {
    for (;;) {
      const changes = Atomics.load(ring.words, CHANGES);
      const isLastChance = Atomics.load(ring.words, gone) === 1;
      if (isReady()) return true;
      if (isLastChance) return false;
      yield changes;
    }
  },
  *store(ring, value) {
    if (!(yield* this.until(ring, () => this.queued(ring) < ring.slots.length - 1, READER_GONE))) return false;
    ring.slots[Atomics.load(ring.words, TAIL)] = value;
    this.advance(ring, TAIL);
    return true;
  },
  *push(ring, value) {
    const isTaken = yield* this.store(ring, value);
    this.announce(ring);
    return isTaken;
  },
  *pop(ring) {
    if (!(yield* this.until(ring, () => this.queued(ring) > 0, WRITER_GONE))) return undefined;
    const value = ring.slots[Atomics.load(ring.words, HEAD)];
    this.advance(ring, HEAD);
    this.announce(ring);
    return value;
  },
  close(ring, gone) {
    Atomics.store(ring.words, gone, 1);
    this.announce(ring);
  },
};

export function blocking({ words }, call) {
  for (let next = call.next(); ; next = call.next()) {
    if (next.done) return next.value;
    Atomics.wait(words, CHANGES, next.value);
  }
}

export async function awaiting({ words }, call) {
  for (let next = call.next(); ; next = call.next()) {
    if (next.done) return next.value;
    await Atomics.waitAsync(words, CHANGES, next.value).value;
  }
}

export function adapterFor(changes, run) {
  const calls = { __proto__: channel, ...changes };
  return {
    threads: "spsc",
    element: "int32",
    whenFull: "block",
    whenShort: "block",
    createRing: ({ capacity }) => ({
      words: new Int32Array(new SharedArrayBuffer(20)),
      slots: new Int32Array(new SharedArrayBuffer(4 * (capacity + 1))),
    }),
    attachProducer: (ring) => ({
      push: (value) => run(ring, calls.push(ring, value)),
      ...(calls.write && { write: (source) => run(ring, calls.write(ring, source)) }),
      close: () => calls.close(ring, WRITER_GONE),
    }),
    attachConsumer: (ring) => ({ pop: () => run(ring, calls.pop(ring)), close: () => calls.close(ring, READER_GONE) }),
  };
}
