import type { Consumer, Producer } from "../../../spec/contract.js";
import type { Put, Take } from "./flow.js";
import { FrameFlow } from "./frame-flow.js";

/** Long copies start and end on multiples of half this many frames, where they are fastest. */
const GRAIN = 16;

/**
 * Keeps a queue nearly full, and lets its reads end far from where its writes ended. Wherever a counter makes the
 * slots jump, the two sides then disagree about some frames, or a write lands on one that is unread.
 */
export class QueueFlow extends FrameFlow {
  /** The most that is sure to fit in an empty ring. */
  readonly #usable = this.ring.capacity - this.releaseEvery + 1;
  readonly #isLarge = this.#usable >= 8 * GRAIN;
  readonly #chunk = this.#isLarge
    ? Math.floor((0.4 * this.#usable) / GRAIN) * GRAIN
    : this.#usable > GRAIN
      ? Math.floor(0.4 * this.#usable)
      : 1;
  /** What stays queued between trips. */
  readonly #backlog = this.#isLarge
    ? Math.floor((this.#usable - this.#chunk) / GRAIN) * GRAIN - GRAIN / 2
    : this.#usable - this.#chunk;

  advance(count: number): void {
    const { puts, takes } = this;
    const end = this.written + count;
    const slowWays = Math.max(puts.length, takes.length) - 1;
    this.drainTo(this.#backlog);
    for (let way = slowWays; way > 0 && this.written < end; way--) {
      this.#trip(puts[way] ?? puts[0], takes[way] ?? takes[0], 1);
    }
    while (this.written < end) this.#trip(puts[0], takes[0], Math.min(this.#chunk, end - this.written));
  }

  hurry(count: number): void {
    const end = this.written + count;
    this.drainTo(this.#backlog);
    if (this.puts.includes("writeSlices") && this.takes.includes("readSlices")) {
      // In place nothing needs copying: a few stamps a trip show where the slots are. The end is in full again.
      this.stampEvery = Math.ceil(this.#chunk / 8);
      this.#tripsTo(end - this.ring.capacity - this.#chunk, "writeSlices", "readSlices");
      const stampedUpTo = this.written;
      while (this.taken < stampedUpTo) this.#overtakeStamps();
      this.stampEvery = 1;
    } else if (this.puts[0] === "push" && this.takes[0] === "pop") {
      this.#singlesTo(end);
    }
    this.#tripsTo(end, this.puts[0], this.takes[0]);
  }

  drainTo(size: number): void {
    if (this.size > size) this.make([this.takes[0], this.size - size]);
  }

  #trip(put: Put, take: Take, count: number): void {
    this.make([put, count]);
    if (this.size > this.#backlog) this.make([take, this.size - this.#backlog]);
  }

  #tripsTo(end: number, put: Put, take: Take): void {
    while (this.written < end) this.#trip(put, take, this.#chunk - (this.#isLarge ? this.written % GRAIN : 0));
  }

  /** Writes whole frames behind the stamped ones that are still queued. */
  #overtakeStamps(): void {
    const every = this.stampEvery;
    this.stampEvery = 1;
    this.make([this.puts[0], this.#chunk]);
    this.stampEvery = every;
    this.make(["readSlices", Math.max(0, this.size - this.#backlog)]);
  }

  /** The fast path for a stream that has only `push` and `pop`. */
  #singlesTo(end: number): void {
    const { pattern, producer, consumers } = this;
    if (pattern.shape.layout !== "stream" || consumers.length > 1) return;
    while (this.written < end) {
      const pushes = this.#chunk;
      this.begin("push", 1);
      const pushed = pushAll(producer, pattern.lanes[0], pattern.indexOf(this.written), pushes);
      this.written += pushed;
      if (pushed < pushes) this.expect(stray.result, true);
      const pops = Math.max(0, this.size - this.#backlog);
      this.begin("pop", 1);
      const popped = popAll(consumers[0], pattern.lanes[0], pattern.indexOf(this.taken), pops);
      this.taken += popped;
      if (popped < pops) this.expect(stray.result, pattern.lanes[0][pattern.indexOf(this.taken)]);
    }
  }
}

/** What the call gave at which `pushAll` or `popAll` stopped short. */
const stray: { result: unknown } = { result: undefined };

function pushAll(producer: Producer, values: ArrayLike<unknown>, from: number, count: number): number {
  for (let done = 0; done < count; done++) {
    const result = producer.push?.(values[from + done]);
    if (result === true) continue;
    stray.result = result;
    return done;
  }
  return count;
}

function popAll(consumer: Consumer, values: ArrayLike<unknown>, from: number, count: number): number {
  for (let done = 0; done < count; done++) {
    const result = consumer.pop?.();
    if (result === values[from + done]) continue;
    stray.result = result;
    return done;
  }
  return count;
}
