import { Ring, SPARE } from "./ring.js";

/** A right pipe for many writers, who take turns at a lock. */
export class Pipe extends Ring {
  fits(source) {
    return source.length > this.data.length - 1 || source.length <= this.room();
  }

  locked(work) {
    while (Atomics.compareExchange(this.header, SPARE, 0, 1) !== 0) Atomics.wait(this.header, SPARE, 1);
    const result = work();
    Atomics.store(this.header, SPARE, 0);
    Atomics.notify(this.header, SPARE, 1);
    return result;
  }

  writeSome(source) {
    return super.write(source);
  }

  write(source) {
    return this.locked(() => (this.fits(source) ? this.writeSome(source) : 0));
  }

  producer() {
    return { write: (source) => this.write(source) };
  }
}

export const PIPE = { threads: "mpsc", whenFull: "pipe" };
