import type { Adapter } from "../../spec/adapter.js";
import { powerOfTwoFrom } from "./counting-ring.js";

const TAIL = 0;
const HEAD = 1;
const SEQUENCES = 2;

export interface Handle {
  words: Int32Array;
  values: Float32Array;
}

function holds(requested: number): number {
  return powerOfTwoFrom(Math.max(2, requested));
}

/**
 * A queue in which each slot has a sequence number that says whose turn it is.
 *
 * @param ahead How far a slot's sequence number is past a ticket.
 */
export function sequencedRing(ahead: (sequence: number, ticket: number) => number): Adapter<Handle> {
  /** The ticket that this call has won, if its slot is ready. */
  function claim({ words, values }: Handle, end: number): number | undefined {
    for (;;) {
      const ticket = Atomics.load(words, end);
      const lead = ahead(Atomics.load(words, SEQUENCES + (ticket & (values.length - 1))), ticket + end);
      if (lead < 0) return undefined;
      if (lead === 0 && Atomics.compareExchange(words, end, ticket, ticket + 1) === ticket) return ticket;
    }
  }
  return {
    threads: "spsc",
    whenFull: "reject",
    holds,
    createRing({ capacity }) {
      const slots = holds(capacity);
      const words = new Int32Array(new SharedArrayBuffer(4 * (SEQUENCES + slots)));
      for (let slot = 0; slot < slots; slot++) words[SEQUENCES + slot] = slot;
      return { words, values: new Float32Array(new SharedArrayBuffer(4 * slots)) };
    },
    attachProducer: (ring) => ({
      push(value: number) {
        const ticket = claim(ring, TAIL);
        if (ticket === undefined) return false;
        const slot = ticket & (ring.values.length - 1);
        ring.values[slot] = value;
        Atomics.store(ring.words, SEQUENCES + slot, ticket + 1);
        return true;
      },
    }),
    attachConsumer: (ring) => ({
      pop() {
        const ticket = claim(ring, HEAD);
        if (ticket === undefined) return undefined;
        const slot = ticket & (ring.values.length - 1);
        const value = ring.values[slot];
        Atomics.store(ring.words, SEQUENCES + slot, ticket + ring.values.length);
        return value;
      },
    }),
  };
}
