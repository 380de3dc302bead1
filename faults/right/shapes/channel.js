/** Values between tasks of one thread. Each call waits, by a promise, until it can go on. */
export class Channel {
  items = [];
  closed = { producer: false, consumer: false };
  sleepers = [];

  constructor(capacity) {
    this.capacity = capacity;
  }

  sleep() {
    return new Promise((resolve) => this.sleepers.push(resolve));
  }

  wake() {
    for (const resolve of this.sleepers.splice(0)) resolve();
  }

  async push(value) {
    while (this.items.length === this.capacity && !this.closed.consumer) await this.sleep();
    if (this.closed.consumer) return false;
    this.items.push(value);
    this.wake();
    return true;
  }

  async pop() {
    while (this.items.length === 0 && !this.closed.producer) await this.sleep();
    return this.take();
  }

  take() {
    const value = this.items.shift();
    this.wake();
    return value;
  }

  close(side) {
    this.closed[side] = true;
    this.wake();
  }
}

export const channelAdapter = (Ring) => ({
  threads: "none",
  element: "any",
  whenFull: "block",
  whenShort: "block",
  createRing: ({ capacity }) => new Ring(capacity),
  attachProducer: (ring) => ({ push: (value) => ring.push(value), close: () => ring.close("producer") }),
  attachConsumer: (ring) => ({
    pop: () => ring.pop(),
    available: async () => ring.items.length,
    close: () => ring.close("consumer"),
  }),
});
