import { READ, Ring, WRITE } from "./ring.js";

/** A ring whose producer drops the oldest element when it is full. Whoever moves the read index first has the element. */
export class LossyRing extends Ring {
  override push(value: number): boolean {
    const oldest = this.load(READ);
    if (((this.load(WRITE) - oldest) | 0) === this.slots.length) this.claim(oldest, this.dropCount());
    return super.push(value);
  }

  override pop(): number | undefined {
    for (;;) {
      const position = this.load(READ);
      if (position === this.load(WRITE)) return undefined;
      const value = this.slots[this.slotOf(position)];
      if (this.claim(position, 1)) return value;
    }
  }

  protected dropCount(): number {
    return 1;
  }

  protected claim(position: number, count: number): boolean {
    return Atomics.compareExchange(this.header, READ, position, position + count) === position;
  }
}
