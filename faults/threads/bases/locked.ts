import type { Consumer, Producer } from "../../../spec/contract.js";
import { Ring, SPARE } from "./ring.js";

export const LOCK = SPARE;

/** A right ring for any number of threads. Its lock guards the indices too, so they need no Atomics. */
export class LockedRing extends Ring {
  lock(): void {
    while (Atomics.compareExchange(this.header, LOCK, 0, 1) !== 0) Atomics.wait(this.header, LOCK, 1);
  }

  unlock(): void {
    Atomics.store(this.header, LOCK, 0);
    Atomics.notify(this.header, LOCK, 1);
  }

  locked(work: () => number): number {
    this.lock();
    try {
      return work();
    } finally {
      this.unlock();
    }
  }

  override load(word: number): number {
    return this.header[word];
  }

  override publish(word: number, index: number): void {
    this.header[word] = index % this.data.length;
  }

  override producer(): Producer<number, Float32Array> {
    return { write: (source) => this.locked(() => this.write(source)) };
  }

  override consumer(): Consumer<number, Float32Array> {
    return { read: (target) => this.locked(() => this.read(target)) };
  }
}
