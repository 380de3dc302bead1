import type { Adapter } from "../../../spec/adapter.js";
import type { CallName } from "../../../spec/calls.js";

/** The words of the header. Those from `SPARE` on are for subclasses. */
export const [WRITE, READ, EVENTS, PRODUCER_CLOSED, CONSUMER_CLOSED, SPARE] = [0, 1, 2, 3, 4, 5];
const HEADER_BYTES = 40;

/** One side of a right ring of int32 on counters that only grow. The broken rings each override a little of it. */
export class Ring {
  protected readonly header: Int32Array;
  protected readonly slots: Int32Array;

  constructor(
    buffer: SharedArrayBuffer,
    protected readonly isProducer: boolean,
  ) {
    this.header = new Int32Array(buffer, 0, HEADER_BYTES / 4);
    this.slots = new Int32Array(buffer, HEADER_BYTES);
  }

  push(value: number): boolean {
    if (this.movable() <= 0) return false;
    const position = this.load(WRITE);
    this.slots[this.slotOf(position)] = value;
    this.publish(WRITE, position + 1);
    return true;
  }

  pop(): number | undefined {
    if (this.movable() <= 0) return undefined;
    const position = this.load(READ);
    const value = this.slots[this.slotOf(position)];
    this.publish(READ, position + 1);
    return value;
  }

  available(): number {
    return this.movable();
  }

  clear(): void {
    this.publish(READ, this.load(WRITE));
  }

  waitFor(count: number, timeoutMs: number): boolean {
    const deadline = performance.now() + timeoutMs;
    for (;;) {
      const events = this.load(EVENTS);
      const isClosed = this.peerClosed();
      if (this.available() >= count) return true;
      if (isClosed || Atomics.wait(this.header, EVENTS, events, deadline - performance.now()) === "timed-out") {
        return false;
      }
    }
  }

  close(): void {
    this.publish(this.isProducer ? PRODUCER_CLOSED : CONSUMER_CLOSED, 1);
  }

  peerClosed(): boolean {
    return this.load(this.isProducer ? CONSUMER_CLOSED : PRODUCER_CLOSED) === 1;
  }

  protected movable(): number {
    const queued = (this.load(WRITE) - this.load(READ)) | 0;
    return this.isProducer ? this.slots.length - queued : queued;
  }

  protected slotOf(position: number): number {
    return position & (this.slots.length - 1);
  }

  protected load(word: number): number {
    return Atomics.load(this.header, word);
  }

  protected publish(word: number, value: number): void {
    Atomics.store(this.header, word, value);
    Atomics.add(this.header, EVENTS, 1);
    Atomics.notify(this.header, EVENTS);
  }
}

const ONE_SIDED: Readonly<Record<string, boolean>> = {
  push: true,
  write: true,
  flush: true,
  pop: false,
  read: false,
  clear: false,
};

type SideClass = new (buffer: SharedArrayBuffer, isProducer: boolean) => object;

/** An adapter that offers `push`, `pop` and these calls of a `Ring`. */
export function adapt(Side: SideClass, ...calls: CallName[]): Adapter<SharedArrayBuffer> {
  const holds = (requested: number): number => 1 << (32 - Math.clz32(requested - 1));
  const attach = (buffer: SharedArrayBuffer, isProducer: boolean): object => {
    const side = new Side(buffer, isProducer);
    const offered = ["push", "pop", ...calls].filter((call) => ONE_SIDED[call] !== !isProducer);
    return Object.fromEntries(offered.map((call) => [call, Reflect.get(side, call).bind(side)]));
  };
  return {
    threads: "spsc",
    element: "int32",
    holds,
    createRing: ({ capacity }) => new SharedArrayBuffer(HEADER_BYTES + 4 * holds(capacity)),
    attachProducer: (buffer) => attach(buffer, true),
    attachConsumer: (buffer) => attach(buffer, false),
  };
}
