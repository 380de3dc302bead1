export const WRITE = 0;
export const READ = 1;
/** Free for a lock or a flag. */
export const SPARE = 2;

/** Either side of a float ring with a spare slot, which copies in a loop and is fit for real time. */
export class PlainRing {
  constructor({ header, samples }) {
    this.header = header;
    this.samples = samples;
  }

  size() {
    const { header, samples } = this;
    return (Atomics.load(header, WRITE) - Atomics.load(header, READ) + samples.length) % samples.length;
  }

  copy(source, from, target, to, count) {
    for (let index = 0; index < count; index++) target[to + index] = source[from + index];
  }

  write(source) {
    const { header, samples } = this;
    const count = Math.min(source.length, samples.length - 1 - this.size());
    const slot = Atomics.load(header, WRITE);
    const first = Math.min(count, samples.length - slot);
    this.copy(source, 0, samples, slot, first);
    if (first < count) this.copy(source, first, samples, 0, count - first);
    Atomics.store(header, WRITE, (slot + count) % samples.length);
    return count;
  }

  read(target) {
    const { header, samples } = this;
    const count = Math.min(target.length, this.size());
    const slot = Atomics.load(header, READ);
    const first = Math.min(count, samples.length - slot);
    this.copy(samples, slot, target, 0, first);
    if (first < count) this.copy(samples, 0, target, first, count - first);
    Atomics.store(header, READ, (slot + count) % samples.length);
    return count;
  }
}

/** The adapter of a subclass, with the claim that it is fit for real time. */
export function claimingRealTime(Ring, threads = "spsc") {
  const attach = (handle) => new Ring(handle);
  return {
    threads,
    realtime: true,
    createRing: ({ capacity }) => ({
      header: new Int32Array(new SharedArrayBuffer(12)),
      samples: new Float32Array(new SharedArrayBuffer(4 * (capacity + 1))),
    }),
    attachProducer: attach,
    attachConsumer: attach,
  };
}

/** A ring whose calls run between `lock`, which may refuse, and `unlock`. */
export class LockedRing extends PlainRing {
  tryLock() {
    return Atomics.compareExchange(this.header, SPARE, 0, 1) === 0;
  }

  unlock() {
    Atomics.store(this.header, SPARE, 0);
  }

  write(source) {
    if (!this.lock()) return 0;
    const count = super.write(source);
    this.unlock();
    return count;
  }

  read(target) {
    if (!this.lock()) return 0;
    const count = super.read(target);
    this.unlock();
    return count;
  }
}
