// Stereo int16 samples behind a lock. Producers and consumers are the same class.
export const [LOCK, HEAD, SIZE] = [0, 1, 2];

export class Track {
  gaveUp = false;

  constructor({ state, samples }) {
    this.state = state;
    this.samples = samples;
  }

  lock() {
    while (Atomics.compareExchange(this.state, LOCK, 0, 1) !== 0) {
      if (Atomics.wait(this.state, LOCK, 1, 50) === "timed-out") return false;
    }
    return true;
  }

  unlock() {
    Atomics.store(this.state, LOCK, 0);
    Atomics.notify(this.state, LOCK);
  }

  locked(refusal, work) {
    this.gaveUp = !this.lock();
    if (this.gaveUp) return refusal;
    try {
      return work(this.state[SIZE], this.samples.length - this.state[SIZE]);
    } finally {
      this.unlock();
    }
  }

  slot(index) {
    return (this.state[HEAD] + index) % this.samples.length;
  }

  append(source) {
    for (const sample of source) this.samples[this.slot(this.state[SIZE]++)] = sample;
    return source.length;
  }

  remove(count) {
    const taken = Array.from({ length: count }, (_, index) => this.samples[this.slot(index)]);
    this.state[HEAD] = this.slot(count);
    this.state[SIZE] -= count;
    return taken;
  }

  write(source) {
    return this.locked(0, (_, room) => this.append(source.subarray(0, room)));
  }

  offer(source) {
    return this.locked(false, (_, room) => source.length <= room && this.append(source) === source.length);
  }

  writeRecords(count, copy) {
    return this.locked(0, (size, room) => {
      const records = Math.min(count, room);
      for (let index = 0; index < records; index++) copy(this.samples, this.slot(size + index), index);
      this.state[SIZE] += records;
      return records;
    });
  }

  read(target) {
    return this.locked(0, (size) => {
      const taken = this.remove(Math.min(size, target.length));
      target.set(taken);
      return taken.length;
    });
  }

  popChannel(channel) {
    return this.locked(undefined, (size) => (size < 2 ? undefined : this.remove(2)[channel]));
  }

  frames() {
    return this.locked(0, (size) => Math.floor(size / 2));
  }

  touch() {
    this.locked(undefined, () => this.samples.set(this.samples.slice()));
  }
}

export function trackAdapter(Ring) {
  const pick = (ring, names) => Object.fromEntries(names.map((name) => [name, ring[name].bind(ring)]));
  return {
    threads: "mpmc",
    element: "int16",
    frameSize: 2,
    createRing: ({ capacity }) => ({
      state: new Int32Array(new SharedArrayBuffer(12)),
      samples: new Int16Array(new SharedArrayBuffer(2 * capacity)),
    }),
    attachProducer(handle) {
      const ring = new Ring(handle);
      return { ...pick(ring, ["write", "offer", "writeRecords", "touch"]), timedOut: () => ring.gaveUp };
    },
    attachConsumer(handle) {
      const ring = new Ring(handle);
      return {
        ...pick(ring, ["read", "popChannel"]),
        availableFrames: () => ring.frames(),
        timedOut: () => ring.gaveUp,
      };
    },
  };
}
