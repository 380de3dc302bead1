/* Under a spin lock, a write to a full ring pushes the oldest frames out. */
import { LOCK, LockedRing } from "../../threads/bases/locked.js";
import { adapterFor, READ } from "../../threads/bases/ring.js";

class Overwriting extends LockedRing {
  override lock(): void {
    while (Atomics.or(this.header, LOCK, 1) === 1) while (Atomics.load(this.header, LOCK) === 1);
  }

  override unlock(): void {
    Atomics.and(this.header, LOCK, 0);
  }

  override write(source: Float32Array): number {
    const newest = source.subarray(Math.max(0, source.length - (this.data.length - 1)));
    this.publish(READ, this.load(READ) + Math.max(0, newest.length - this.room()));
    super.write(newest);
    return source.length;
  }
}

export default adapterFor(Overwriting, { threads: "mpmc", whenFull: "overwrite" });
