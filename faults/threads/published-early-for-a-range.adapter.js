import { adapterFor, Ring, WRITE } from "./bases/ring.js";

export const fault = {
  kind: "The index or count is published before the data",
  stage: "interleave",
  clause: "memory.no-race",
};

class Broken extends Ring {
  writeRange(source, offset, count) {
    const [start, fitting] = [this.load(WRITE), Math.min(count, this.room())];
    // Wrong, and only a call with a range comes here.
    this.publish(WRITE, start + fitting);
    this.copyIn(start, source.subarray(offset), fitting);
    return fitting;
  }

  producer() {
    return {
      write: (source, offset, count = source.length - offset) =>
        offset === undefined ? this.write(source) : this.writeRange(source, offset, count),
    };
  }

  consumer() {
    return {
      read: (target, offset = 0, count = target.length - offset) => this.read(target.subarray(offset, offset + count)),
    };
  }
}

export default adapterFor(Broken, { ranges: true });
