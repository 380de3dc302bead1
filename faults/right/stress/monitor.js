const [LOCK, CHANGES, OLDEST, SIZE, CAPACITY] = [0, 1, 2, 3, 4];
const HEADER_BYTES = 24;

/** A queue for any number of threads, under a mutex and one condition. Its storage can grow in place. */
export class Monitor {
  constructor(buffer) {
    this.buffer = buffer;
    this.state = new Int32Array(buffer, 0, HEADER_BYTES / 4);
    this.slots = new Int32Array(buffer, HEADER_BYTES);
  }

  static create(capacity, options) {
    const buffer = new SharedArrayBuffer(HEADER_BYTES + 4 * capacity, options);
    new Int32Array(buffer)[CAPACITY] = capacity;
    return buffer;
  }

  get oldest() {
    return this.state[OLDEST];
  }

  set oldest(slot) {
    this.state[OLDEST] = slot;
  }

  get capacity() {
    return this.state[CAPACITY];
  }

  set capacity(slots) {
    this.state[CAPACITY] = slots;
  }

  get isFull() {
    return this.state[SIZE] === this.state[CAPACITY];
  }

  get isEmpty() {
    return this.state[SIZE] === 0;
  }

  lock() {
    while (Atomics.exchange(this.state, LOCK, 1) === 1) Atomics.wait(this.state, LOCK, 1);
  }

  unlock() {
    Atomics.store(this.state, LOCK, 0);
    Atomics.notify(this.state, LOCK, 1);
  }

  /** Gives the lock up until another call has ended. */
  wait() {
    const changes = Atomics.load(this.state, CHANGES);
    this.unlock();
    Atomics.wait(this.state, CHANGES, changes);
    this.lock();
  }

  /** Wakes `count` of those that wait, and by default all. */
  signal(count) {
    Atomics.add(this.state, CHANGES, 1);
    Atomics.notify(this.state, CHANGES, count);
  }

  makeRoom() {
    while (this.isFull) this.wait();
  }

  /** Doubles the storage, and moves the part that had wrapped to behind the rest. */
  grow() {
    this.buffer.grow(this.buffer.byteLength + 4 * this.capacity);
    this.slots.copyWithin(this.capacity, 0, this.oldest);
    this.capacity *= 2;
  }

  push(value) {
    const { state } = this;
    this.lock();
    this.makeRoom();
    this.slots[(state[OLDEST] + state[SIZE]++) % state[CAPACITY]] = value;
    this.signal();
    this.unlock();
    return true;
  }

  pop() {
    const { state } = this;
    this.lock();
    while (this.isEmpty) this.wait();
    const value = this.slots[state[OLDEST]];
    state[OLDEST] = (state[OLDEST] + 1) % state[CAPACITY];
    state[SIZE]--;
    this.signal();
    this.unlock();
    return value;
  }
}

export class GrowingMonitor extends Monitor {
  static create(capacity) {
    return super.create(capacity, { maxByteLength: 2 ** 24 });
  }

  makeRoom() {
    if (this.isFull) this.grow();
  }
}

export function adaptMonitor(Queue, whenFull = "block") {
  return {
    threads: "mpmc",
    element: "int32",
    whenFull,
    whenShort: "block",
    createRing: ({ capacity }) => Queue.create(capacity),
    attachProducer(buffer) {
      const queue = new Queue(buffer);
      return { push: (value) => queue.push(value) };
    },
    attachConsumer(buffer) {
      const queue = new Queue(buffer);
      return { pop: () => queue.pop() };
    },
  };
}
