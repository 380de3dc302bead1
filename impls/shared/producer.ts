import { mustBe } from "./arguments.js";
import type { ElementArrays, ElementValue, NumericElement } from "./elements.js";
import { Side, type SliceCallback } from "./side.js";
import { SHORT_WRITE, STRETCH } from "./tuning.js";

/** The writing side of a ring. */
export class Producer<E extends NumericElement = "float32"> extends Side<E> {
  /** Queues one element. False if the ring is full. */
  push(value: ElementValue<E>): boolean {
    const { cursor, lane } = this;
    if (lane.isBig ? typeof value !== "bigint" : typeof value !== "number") {
      throw new TypeError(mustBe("push", "value", lane.isBig ? "a bigint" : "a number", value));
    }
    if (this.claim(1) === 0) return false;
    lane.set(cursor.slot, value);
    cursor.advance(1);
    return true;
  }

  /** Queues as much as fits of `source`, or of `count` frames from frame `offset`. Returns how many frames it took. */
  write(source: ElementArrays[E], offset = 0, count?: number): number {
    const frames = this.movable("write", source, offset, count);
    if (frames === 0) return 0;
    const { cursor, channels } = this;
    const start = cursor.slot * channels;
    const elements = frames * channels;
    if (elements <= SHORT_WRITE && start % STRETCH < elements) {
      this.lane.touchFree(start, Math.min(STRETCH, cursor.available(0) * channels));
    }
    this.lane.copyIn(start, source, offset * channels, elements);
    cursor.advance(frames);
    return frames;
  }

  /** Lets `fill` write up to `max` frames in place, and publishes them at once. Returns how many. */
  writeSlices(fill: SliceCallback<E>, max = Infinity): number {
    return this.lend("writeSlices", fill, max);
  }

  isFull(): boolean {
    return this.cursor.available(1) === 0;
  }

  isEmpty(): boolean {
    return this.available() === this.capacity;
  }

  /** Faults the ring's pages in beforehand, for both sides, without changing what is queued. */
  touch(): void {
    this.lane.touchFree(this.cursor.slot * this.channels, this.available() * this.channels);
  }
}
