import { defineAdapter } from "../../spec/define-adapter.js";
import type { Fault } from "../../spec/fault.js";

export const fault: Fault = {
  kind: "Both sides update one count without an atomic add",
  stage: "interleave",
  clause: "threads.no-duplicate",
};

/** Each side keeps its own index, and they share the number of elements queued. */
class Side {
  readonly #count: Int32Array;
  readonly #data: Float32Array;
  #index = 0;

  constructor(buffer: SharedArrayBuffer) {
    this.#count = new Int32Array(buffer, 0, 1);
    this.#data = new Float32Array(buffer, 4);
  }

  write(source: Float32Array): number {
    const count = Math.min(source.length, this.#data.length - Atomics.load(this.#count, 0));
    for (let done = 0; done < count; done++) this.#data[this.#nextSlot()] = source[done];
    if (count > 0) this.#change(count);
    return count;
  }

  read(target: Float32Array): number {
    const count = Math.min(target.length, Atomics.load(this.#count, 0));
    for (let done = 0; done < count; done++) target[done] = this.#data[this.#nextSlot()];
    if (count > 0) this.#change(-count);
    return Math.max(count, 0);
  }

  #nextSlot(): number {
    const slot = this.#index;
    this.#index = (slot + 1) % this.#data.length;
    return slot;
  }

  #change(by: number): void {
    // Wrong: the other side's change is lost if it falls between the load and the store.
    Atomics.store(this.#count, 0, Atomics.load(this.#count, 0) + by);
  }
}

export default defineAdapter({
  threads: "spsc",
  createRing: ({ capacity }) => new SharedArrayBuffer(4 + capacity * 4),
  attachProducer(buffer) {
    const side = new Side(buffer);
    return { write: (source) => side.write(source) };
  },
  attachConsumer(buffer) {
    const side = new Side(buffer);
    return { read: (target) => side.read(target) };
  },
});
