/* Rings whose counters lie right beside each other and beside their slots, in one buffer. */

/** Two counters of one narrow type, and then the slots. `distance` says how many elements lie between the counters. */
export function adjacentCounters(Type, distance) {
  const open = (memory) => [new Type(memory, 0, 2), new Uint8Array(memory, 2 * Type.BYTES_PER_ELEMENT)];
  return {
    threads: "spsc",
    element: "uint8",
    capacities: [8],
    createRing: ({ capacity }) => new SharedArrayBuffer(2 * Type.BYTES_PER_ELEMENT + capacity),
    attachProducer(memory) {
      const [ends, slots] = open(memory);
      return {
        push(value) {
          const written = Atomics.load(ends, 0);
          if (distance(written, Atomics.load(ends, 1)) === slots.length) return false;
          slots[written % slots.length] = value;
          Atomics.store(ends, 0, written + 1);
          return true;
        },
      };
    },
    attachConsumer(memory) {
      const [ends, slots] = open(memory);
      return {
        pop() {
          const read = Atomics.load(ends, 1);
          if (read === Atomics.load(ends, 0)) return undefined;
          const value = slots[read % slots.length];
          Atomics.store(ends, 1, read + 1);
          return value;
        },
      };
    },
  };
}

/**
 * Vyukov's queue: two tickets that all producers and all consumers share, and then cells of a number and a value.
 * `isBehind` says whether a cell's number is yet to reach the one that a consumer waits for.
 */
export function numberedCells(isBehind) {
  const [IN, OUT] = [0, 1];
  const open = (memory) => {
    const words = new Int32Array(memory);
    const slots = words.length / 2 - 1;
    return { words, slots, cellOf: (ticket) => 2 + 2 * (ticket & (slots - 1)) };
  };
  return {
    threads: "mpmc",
    element: "int32",
    capacities: [2, 8],
    createRing({ capacity }) {
      const words = new Int32Array(new SharedArrayBuffer(8 + 8 * capacity));
      for (let slot = 0; slot < capacity; slot++) words[2 + 2 * slot] = slot;
      return words.buffer;
    },
    attachProducer(memory) {
      const { words, cellOf } = open(memory);
      return {
        push(value) {
          for (;;) {
            const ticket = Atomics.load(words, IN);
            const lead = (Atomics.load(words, cellOf(ticket)) - ticket) | 0;
            if (lead < 0) return false;
            if (lead > 0 || Atomics.compareExchange(words, IN, ticket, ticket + 1) !== ticket) continue;
            words[cellOf(ticket) + 1] = value;
            Atomics.store(words, cellOf(ticket), ticket + 1);
            return true;
          }
        },
      };
    },
    attachConsumer(memory) {
      const { words, slots, cellOf } = open(memory);
      return {
        pop() {
          for (;;) {
            const ticket = Atomics.load(words, OUT);
            if (isBehind(Atomics.load(words, cellOf(ticket)), (ticket + 1) | 0)) return undefined;
            if (Atomics.compareExchange(words, OUT, ticket, ticket + 1) !== ticket) continue;
            const value = words[cellOf(ticket) + 1];
            Atomics.store(words, cellOf(ticket), ticket + slots);
            return value;
          }
        },
      };
    },
  };
}
