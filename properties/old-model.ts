import type { Traits } from "../spec/adapter.js";

export type QueueRules = Pick<Traits, "whenFull" | "whenShort" | "releaseEvery">;

/**
 * The reference model: what a ring must do in one thread, as a log of frames and the place of each consumer in it.
 * Only a broadcast ring has more than one place. `T` is whatever a stage uses to stand for a frame.
 */
export class QueueModel<T> {
  /** The frames from position `#start` on. */
  #log: T[] = [];
  #start = 0;
  /** The position of the next frame for each consumer; Infinity for one that has left. */
  #places: number[];
  readonly #step: number;

  constructor(
    readonly capacity: number,
    readonly rules: QueueRules,
    consumers = 1,
  ) {
    this.#places = new Array<number>(consumers).fill(0);
    this.#step = rules.releaseEvery?.(capacity) ?? 1;
  }

  /** How many frames have gone in since the start, or since `reset`. */
  get written(): number {
    return this.#start + this.#log.length;
  }

  room(): number {
    return this.roomBehind(this.#slowest());
  }

  /** The room there would be if the slowest consumer stood at this position. */
  roomBehind(position: number): number {
    const released = Math.floor(position / this.#step) * this.#step;
    return this.capacity - (this.written - released);
  }

  size(consumer = 0): number {
    return Math.max(0, this.written - this.#places[consumer]);
  }

  /** How many of `count` frames a write takes. */
  accepts(count: number): number {
    if (count <= this.room() || this.rules.whenFull === "overwrite") return count;
    return this.rules.whenFull === "partial" ? this.room() : 0;
  }

  /** How many of `count` frames a read gives. */
  gives(count: number, consumer = 0): number {
    const size = this.size(consumer);
    if (count <= size) return count;
    return this.rules.whenShort === "reject" ? 0 : size;
  }

  write(frames: readonly T[]): number {
    const count = this.accepts(frames.length);
    this.append(frames, count);
    return count;
  }

  /** Queues the first `count` frames whatever the room, for where the contract lets the ring choose how many. */
  append(frames: readonly T[], count = frames.length): void {
    this.appendBlanks(count);
    const start = this.#log.length - count;
    for (let index = Math.max(0, -start); index < count; index++) this.#log[start + index] = frames[index];
  }

  /** Queues `count` frames without saying which, for a caller that only counts. */
  appendBlanks(count: number): void {
    // Setting the length is the quicker way only for many.
    if (count > 32) this.#log.length += count;
    else for (let index = 0; index < count; index++) this.#log.push(undefined as T);
    if (this.written - this.#slowest() > this.capacity) this.#advanceAllTo(this.written - this.capacity);
  }

  read(count: number, consumer = 0): T[] {
    const frames = this.contents(consumer, this.gives(count, consumer));
    this.skip(frames.length, consumer);
    return frames;
  }

  /** What is queued, oldest first, up to `limit` frames. */
  contents(consumer = 0, limit = Infinity): T[] {
    const from = this.#places[consumer] - this.#start;
    return this.#log.slice(from, from + limit);
  }

  at(index: number, consumer = 0): T | undefined {
    return index >= 0 ? this.#log[this.#places[consumer] - this.#start + index] : undefined;
  }

  skip(count: number, consumer = 0): number {
    const skipped = Math.min(count, this.size(consumer));
    this.#places[consumer] += skipped;
    this.#forgetWhatAllHaveRead();
    return skipped;
  }

  clear(consumer = 0): void {
    this.skip(Infinity, consumer);
  }

  flush(): void {
    this.#advanceAllTo(this.written);
  }

  leave(consumer: number): void {
    this.#places[consumer] = Infinity;
  }

  /** Empty, and with all of its room. */
  reset(): void {
    this.#log = [];
    this.#start = 0;
    this.#places = this.#places.map((place) => (place === Infinity ? place : 0));
  }

  clone(): QueueModel<T> {
    const copy = new QueueModel<T>(this.capacity, this.rules);
    copy.#log = this.#log.slice();
    copy.#start = this.#start;
    copy.#places = this.#places.slice();
    return copy;
  }

  #slowest(): number {
    let slowest = this.written;
    for (const place of this.#places) if (place < slowest) slowest = place;
    return slowest;
  }

  #advanceAllTo(position: number): void {
    this.#places = this.#places.map((place) => Math.max(place, position));
    this.#forgetWhatAllHaveRead();
  }

  #forgetWhatAllHaveRead(): void {
    const read = this.#slowest() - this.#start;
    if (read <= this.capacity) return;
    this.#log = this.#log.slice(read);
    this.#start += read;
  }
}
