/** Bytes between tasks of one thread. A call gives a promise only if it has to wait, and is woken on a later turn. */
export class ByteStream {
  start = 0;
  size = 0;
  onChange = undefined;

  constructor(capacity) {
    this.bytes = new Uint8Array(capacity);
  }

  later(retry) {
    return new Promise((resolve) => (this.onChange = resolve)).then(retry);
  }

  changed() {
    if (this.onChange) setImmediate(this.onChange);
    this.onChange = undefined;
  }

  write(source, done = 0) {
    const count = Math.min(source.length - done, this.bytes.length - this.size);
    this.copyIn(source, done, count);
    if (count > 0) this.changed();
    return done + count === source.length ? source.length : this.later(() => this.write(source, done + count));
  }

  copyIn(source, from, count) {
    for (let index = 0; index < count; index++)
      this.bytes[(this.start + this.size++) % this.bytes.length] = source[from + index];
  }

  mustWait(target) {
    return this.size === 0 && target.length > 0;
  }

  read(target) {
    if (this.mustWait(target)) return this.later(() => this.read(target));
    const count = Math.min(target.length, this.size);
    for (let index = 0; index < count; index++) target[index] = this.bytes[(this.start + index) % this.bytes.length];
    this.start = (this.start + count) % this.bytes.length;
    this.size -= count;
    this.changed();
    return count;
  }
}

export const byteStreamAdapter = (Ring) => ({
  threads: "none",
  element: "uint8",
  whenFull: "block",
  whenShort: "block",
  createRing: ({ capacity }) => new Ring(capacity),
  attachProducer: (ring) => ({ write: (source) => ring.write(source) }),
  attachConsumer: (ring) => ({ read: (target) => ring.read(target) }),
});
