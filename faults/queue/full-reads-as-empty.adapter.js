export const fault = { kind: "Full reads as empty", stage: "properties", clause: "read.count" };

class Fifo {
  #samples;
  #head = 0;
  #tail = 0;

  constructor(capacity) {
    this.#samples = new Float32Array(capacity);
  }

  get length() {
    // Wrong: when every slot is in use the indices are equal, as they are when none is.
    return (this.#tail - this.#head + this.#samples.length) % this.#samples.length;
  }

  write(source) {
    const count = Math.min(source.length, this.#samples.length - this.length);
    for (let i = 0; i < count; i++) this.#samples[(this.#tail + i) % this.#samples.length] = source[i];
    this.#tail = (this.#tail + count) % this.#samples.length;
    return count;
  }

  read(target) {
    const count = Math.min(target.length, this.length);
    for (let i = 0; i < count; i++) target[i] = this.#samples[(this.#head + i) % this.#samples.length];
    this.#head = (this.#head + count) % this.#samples.length;
    return count;
  }
}

export default {
  threads: "none",
  createRing: ({ capacity }) => new Fifo(capacity),
  attachProducer: (fifo) => ({ write: (source) => fifo.write(source) }),
  attachConsumer: (fifo) => ({
    read: (target) => fifo.read(target),
    available: () => fifo.length,
    isEmpty: () => fifo.length === 0,
  }),
};
