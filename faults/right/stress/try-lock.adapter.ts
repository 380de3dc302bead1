import type { Adapter, Traits } from "../../../spec/adapter.js";
import type { Plane } from "../../../spec/layouts.js";
import { ARRAY_TYPES, type NumericElement } from "../../../spec/elements.js";

const [LOCK, OLDEST, SIZE] = [0, 1, 2];

type Rules = Partial<Pick<Traits, "whenFull" | "whenShort">> & { element: NumericElement };

/** A queue for any number of threads, which refuses whenever its lock is taken. */
class Queue {
  readonly #state: Int32Array;
  readonly #slots: Plane;

  constructor(
    buffer: SharedArrayBuffer,
    private readonly rules: Rules,
  ) {
    this.#state = new Int32Array(buffer, 0, 3);
    this.#slots = new ARRAY_TYPES[rules.element](buffer, 16);
  }

  write(source: Plane): number {
    const [state, slots, { whenFull }] = [this.#state, this.#slots, this.rules];
    return this.#locked(() => {
      const fitting = whenFull === "overwrite" ? source.length : Math.min(source.length, slots.length - state[SIZE]);
      const isAllOrNothing = whenFull === "reject" || (whenFull === "pipe" && source.length <= slots.length);
      const count = isAllOrNothing && fitting < source.length ? 0 : fitting;
      for (let done = 0; done < count; done++) {
        if (state[SIZE] === slots.length) this.#drop(1);
        slots[(state[OLDEST] + state[SIZE]++) % slots.length] = source[done];
      }
      return count;
    });
  }

  read(target: Plane): number {
    const [state, slots, { whenShort }] = [this.#state, this.#slots, this.rules];
    const given = this.#locked(() => {
      const count = whenShort === "reject" && state[SIZE] < target.length ? 0 : Math.min(target.length, state[SIZE]);
      for (let done = 0; done < count; done++) target[done] = slots[(state[OLDEST] + done) % slots.length];
      return this.#drop(count);
    });
    if (whenShort === "pad") (target as Int16Array).fill(0, given);
    return given;
  }

  available(isProducer: boolean): number {
    return this.#locked(() => (isProducer ? this.#slots.length - this.#state[SIZE] : this.#state[SIZE]));
  }

  #drop(count: number): number {
    this.#state[OLDEST] = (this.#state[OLDEST] + count) % this.#slots.length;
    this.#state[SIZE] -= count;
    return count;
  }

  #locked(work: () => number): number {
    if (Atomics.compareExchange(this.#state, LOCK, 0, 1) !== 0) return 0;
    const result = work();
    Atomics.store(this.#state, LOCK, 0);
    return result;
  }
}

function adapterFor(rules: Rules): Adapter<SharedArrayBuffer> {
  return {
    threads: "mpmc",
    ...rules,
    createRing: ({ capacity }) => new SharedArrayBuffer(16 + capacity * ARRAY_TYPES[rules.element].BYTES_PER_ELEMENT),
    attachProducer(buffer) {
      const queue = new Queue(buffer, rules);
      return { write: (source) => queue.write(source), available: () => queue.available(true) };
    },
    attachConsumer(buffer) {
      const queue = new Queue(buffer, rules);
      return { read: (target) => queue.read(target), available: () => queue.available(false) };
    },
  };
}

export default {
  ...adapterFor({ element: "uint8" }),
  variants: {
    "all or nothing": adapterFor({ element: "biguint64", whenFull: "reject", whenShort: "reject" }),
    padded: { ...adapterFor({ element: "int16", whenShort: "pad" }), threads: "mpsc" },
    pipe: adapterFor({ element: "uint8", whenFull: "pipe" }),
    overwriting: adapterFor({ element: "int8", whenFull: "overwrite" }),
  },
} satisfies Adapter<SharedArrayBuffer>;
