import { checkLimit } from "./arguments.js";
import { wrap } from "./cursor.js";
import type { ElementArrays, ElementValue, NumericElement } from "./elements.js";
import { Side, type SliceCallback } from "./side.js";

/** The reading side of a ring, but for the calls that give one element or one frame. */
export class BulkConsumer<E extends NumericElement> extends Side<E> {
  /** Fills as much as it can of `target`, or of `count` frames from frame `offset`. Returns how many frames it gave. */
  read(target: ElementArrays[E], offset = 0, count?: number): number {
    const frames = this.movable("read", target, offset, count);
    if (frames === 0) return 0;
    const { cursor, channels } = this;
    this.lane.copyOut(cursor.slot * channels, target, offset * channels, frames * channels);
    cursor.advance(frames);
    return frames;
  }

  /** Lets `drain` read up to `max` frames in place, and releases them at once. Returns how many. */
  readSlices(drain: SliceCallback<E>, max = Infinity): number {
    return this.lend("readSlices", drain, max);
  }

  /** Discards up to `count` of the oldest frames. Returns how many. */
  skip(count: number): number {
    const frames = this.claim(checkLimit("skip", "count", count, this.capacity));
    if (frames > 0) this.cursor.advance(frames);
    return frames;
  }

  /** Discards what is queued. Safe while the producer runs. */
  clear(): void {
    this.skip(this.capacity);
  }

  /** The same as `clear`. It does not rewind the indices, so what the producer knows of them stays true. */
  reset(): void {
    this.clear();
  }

  isEmpty(): boolean {
    return this.cursor.available(1) === 0;
  }

  isFull(): boolean {
    return this.available() === this.capacity;
  }

  /** Faults in the pages that only the consumer uses. The producer's `touch` does the slots. */
  touch(): void {
    // Like every call, this one obeys a flush.
    this.cursor.available(0);
    this.lane.touchScratch();
  }

  /** Where in the lane the queued frame `index` starts, or −1 if there is none. */
  protected find(index: number): number {
    const { cursor, channels } = this;
    const wanted = Number.isInteger(index) && index >= 0 && index < this.capacity ? index + 1 : 0;
    if (cursor.available(wanted) < wanted || wanted === 0) return -1;
    return wrap((cursor.slot + index) * channels, this.lane.length);
  }
}

/** The reading side of a ring. */
export class Consumer<E extends NumericElement = "float32"> extends BulkConsumer<E> {
  /** Takes the oldest element. Undefined if the ring is empty. */
  pop(): ElementValue<E> | undefined {
    const { cursor } = this;
    if (this.claim(1) === 0) return undefined;
    const value = this.lane.get(cursor.slot);
    cursor.advance(1);
    return value;
  }

  /** The oldest element, which stays queued. */
  peek(): ElementValue<E> | undefined {
    return this.at(0);
  }

  /** A queued element: `at(0)` is the oldest. Undefined outside the contents. */
  at(index: number): ElementValue<E> | undefined {
    const slot = this.find(index);
    return slot < 0 ? undefined : this.lane.get(slot);
  }
}
