import { PlainRing, READ, WRITE } from "./plain-ring.js";

/** The plain ring with further calls, each as fit for real time. */
export class FurtherCalls extends PlainRing {
  room() {
    return this.samples.length - 1 - this.size();
  }

  offer(source) {
    return source.length <= this.room() && this.write(source) === source.length;
  }

  writeRecords(count, copy) {
    const { header, samples } = this;
    const taken = Math.min(count, this.room());
    const slot = Atomics.load(header, WRITE);
    for (let index = 0; index < taken; index++) copy(samples, (slot + index) % samples.length, index);
    Atomics.store(header, WRITE, (slot + taken) % samples.length);
    return taken;
  }

  popChannel() {
    const { header, samples } = this;
    if (this.size() === 0) return undefined;
    const slot = Atomics.load(header, READ);
    const sample = samples[slot];
    Atomics.store(header, READ, (slot + 1) % samples.length);
    return sample;
  }

  touch() {
    for (let slot = 0; slot < this.samples.length; slot += 1024) this.touched = this.samples[slot] > 0;
  }
}
