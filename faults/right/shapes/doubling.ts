import type { Adapter } from "../../../spec/adapter.js";

/** Samples in an array that doubles when it is full, and halves when it is a quarter full. */
export class Doubling {
  protected oldest = 0;
  size = 0;
  protected samples: Float32Array;

  constructor(private readonly capacity: number) {
    this.samples = new Float32Array(capacity);
  }

  at(index: number): number | undefined {
    return index >= 0 && index < this.size ? this.samples[(this.oldest + index) % this.samples.length] : undefined;
  }

  protected resize(length: number): void {
    this.samples = Float32Array.from({ length }, (_, index) => this.at(index) ?? 0);
    this.oldest = 0;
  }

  write(source: Float32Array): number {
    for (const sample of source) {
      if (this.size === this.samples.length) this.resize(2 * this.size);
      this.samples[(this.oldest + this.size++) % this.samples.length] = sample;
    }
    return source.length;
  }

  read(target: Float32Array): number {
    const count = Math.min(target.length, this.size);
    for (let index = 0; index < count; index++) target[index] = this.at(index) as number;
    this.oldest = (this.oldest + count) % this.samples.length;
    this.size -= count;
    if (this.samples.length >= Math.max(512, 2 * this.capacity) && this.size <= this.samples.length / 4) this.halve();
    return count;
  }

  protected halve(): void {
    this.resize(this.samples.length >> 1);
  }
}

export const doublingAdapter = (Ring: typeof Doubling): Adapter<Doubling> => ({
  threads: "none",
  whenFull: "grow",
  createRing: ({ capacity }) => new Ring(capacity),
  attachProducer: (ring) => ({ write: (source) => ring.write(source) }),
  attachConsumer: (ring) => ({
    read: (target) => ring.read(target),
    at: (index) => ring.at(index),
    available: () => ring.size,
  }),
});
