import { Monitor } from "./monitor.js";

const [PRODUCER_CLOSED, CONSUMER_CLOSED] = [0, 1];
const SIZE = 3;

/** A monitor that keeps any of the rules for a full and an empty ring, and has every call that discards, waits or ends. */
class Queue extends Monitor {
  constructor({ buffer, closed }, { whenFull, whenShort }, isProducer) {
    super(buffer);
    Object.assign(this, { closed, whenFull, whenShort, isProducer });
  }

  locked(work) {
    this.lock();
    const result = work();
    this.unlock();
    return result;
  }

  drop(count) {
    this.oldest = (this.oldest + count) % this.capacity;
    this.state[SIZE] -= count;
    if (count > 0) this.signal();
    return count;
  }

  write(source) {
    const { state, whenFull } = this;
    return this.locked(() => {
      const isWhole = whenFull === "reject" || (whenFull === "pipe" && source.length <= this.capacity);
      if (isWhole && source.length > this.capacity - state[SIZE]) return 0;
      for (let taken = 0; taken < source.length; taken++) {
        while (whenFull === "block" && this.isFull && !this.peerClosed()) this.wait();
        if (this.isFull && whenFull === "grow") this.grow();
        if (this.isFull && whenFull === "overwrite") this.drop(1);
        if (this.isFull) return taken;
        this.slots[(this.oldest + state[SIZE]++) % this.capacity] = source[taken];
        this.signal();
      }
      return source.length;
    });
  }

  read(target) {
    return this.locked(() => {
      while (this.whenShort === "block" && target.length > 0 && this.isEmpty && !this.peerClosed()) this.wait();
      const count = Math.min(target.length, this.state[SIZE]);
      if (this.whenShort === "reject" && count < target.length) return 0;
      for (let index = 0; index < count; index++) target[index] = this.slots[(this.oldest + index) % this.capacity];
      return this.drop(count);
    });
  }

  available() {
    return this.locked(() => (this.isProducer ? this.capacity - this.state[SIZE] : this.state[SIZE]));
  }

  skip(count) {
    return this.locked(() => this.drop(Math.min(count, this.state[SIZE])));
  }

  clear() {
    this.skip(Infinity);
  }

  flush() {
    this.clear();
  }

  close() {
    this.locked(() => {
      Atomics.store(this.closed, this.isProducer ? PRODUCER_CLOSED : CONSUMER_CLOSED, 1);
      this.signal();
    });
  }

  peerClosed() {
    return Atomics.load(this.closed, this.isProducer ? CONSUMER_CLOSED : PRODUCER_CLOSED) === 1;
  }
}

const afterAwait = (call) => async (argument) => call(await argument);

function shape(threads, whenFull, whenShort, calls = [], wrap = (call) => call) {
  const attach = (isProducer, own) => (handle) => {
    const queue = new Queue(handle, { whenFull, whenShort }, isProducer);
    const others = isProducer ? ["skip", "clear"] : ["flush"];
    const offered = [own, ...calls.filter((call) => !others.includes(call))];
    return Object.fromEntries(offered.map((call) => [call, wrap(queue[call].bind(queue))]));
  };
  return {
    threads,
    element: "int32",
    whenFull,
    whenShort,
    createRing: ({ capacity }) => ({
      buffer: Monitor.create(capacity, whenFull === "grow" ? { maxByteLength: 2 ** 20 } : undefined),
      closed: new Int32Array(new SharedArrayBuffer(8)),
    }),
    attachProducer: attach(true, "write"),
    attachConsumer: attach(false, "read"),
  };
}

const EVERY_CALL = ["available", "skip", "clear", "flush", "close", "peerClosed"];

export default {
  ...shape("spsc", "block", "block", EVERY_CALL),
  variants: {
    "many threads": shape("mpmc", "block", "block", EVERY_CALL),
    "a flush and no clear": shape("spsc", "block", "block", ["flush"]),
    "grows, and blocks when empty": shape("mpsc", "grow", "block", EVERY_CALL),
    "grows, with promises": shape("mpmc", "grow", "partial", EVERY_CALL, afterAwait),
    "overwrites, and blocks when empty": shape("mpmc", "overwrite", "block", EVERY_CALL),
    "a pipe that blocks when empty": shape("mpsc", "pipe", "block", EVERY_CALL),
    "blocks when full, and reads all or nothing": shape("spsc", "block", "reject", ["available", "flush", "close"]),
    "refuses, with promises": shape("spsc", "reject", "partial", EVERY_CALL, afterAwait),
  },
};
