import type { BlockVisitor, Format, Timestamp } from "../../spec/contract.js";
import { checkCallback, checkLimit, checkRange, mustBe } from "../shared/arguments.js";
import { wrap } from "../shared/cursor.js";
import { LENT } from "../shared/lent.js";
import { checkFormat, closed, FORMAT } from "./format.js";
import { BlockSide } from "./side.js";

/** The reading side of a ring of blocks. */
export class BlockConsumer extends BlockSide {
  readonly #time: Timestamp = { sampleTime: Number.NaN, hostTime: Number.NaN };

  /** How many frames are queued, in all blocks. */
  available(): number {
    return this.#queued(this.capacity);
  }

  /** The time of the oldest frame, if there is one and it has one. The next call reuses the object. */
  timestamp(): Timestamp | undefined {
    return this.#queued(1) === 0 ? undefined : this.storage.timeAt(this.cursor.slot, this.#time);
  }

  /** Fills as much as it can of `target`, or of `count` frames from `offset`, across blocks. Returns how many. */
  read(target: readonly Float32Array[], offset = 0, count?: number): number {
    return this.#take(this.#readable("read", target, offset, count), target, offset);
  }

  /** A `read` that also sets `time` to that of the first frame. With no frame or no timestamp it sets both to NaN. */
  readTimed(target: readonly Float32Array[], time: Timestamp, offset = 0, count?: number): number {
    if (Object(time) !== time) throw new TypeError(mustBe("readTimed", "time", "an object to fill in", time));
    const frames = this.#readable("readTimed", target, offset, count);
    if (frames > 0) this.storage.timeAt(this.cursor.slot, time);
    else time.sampleTime = time.hostTime = Number.NaN;
    return this.#take(frames, target, offset);
  }

  /** Discards up to `count` of the oldest frames, across blocks. Returns how many. */
  skip(count: number): number {
    const wanted = checkLimit("skip", "count", count, this.capacity);
    return this.#take(Math.min(wanted, this.#queued(wanted)), undefined, 0);
  }

  /** Discards the oldest block, or at most `frames` of it. Returns how many frames went. */
  consumeBlock(frames = Infinity): number {
    const wanted = checkLimit("consumeBlock", "frames", frames, this.capacity);
    const left = this.#queued(1) === 0 ? 0 : this.storage.framesAt(this.cursor.slot);
    return this.#take(Math.min(wanted, left), undefined, 0);
  }

  /**
   * Shows `visit` what is left of each queued block, oldest first, until it returns false. Takes nothing. The views are
   * valid until their frames are taken, and the time until `visit` returns.
   */
  walkBlocks(visit: BlockVisitor<Float32Array[]>): void {
    checkCallback("walkBlocks", visit);
    const { cursor, storage } = this;
    let left = this.available();
    this.cursor = LENT;
    try {
      for (let { slot } = cursor; left > 0; ) {
        const frames = storage.framesAt(slot);
        const block = storage.views(storage.startAt(slot), frames, this.channels);
        if (visit(block, storage.timeAt(slot, this.#time)) === false) return;
        slot = wrap(slot + frames, this.capacity);
        left -= frames;
      }
    } finally {
      this.cursor = cursor;
    }
  }

  /** Discards what is queued. Safe while the producer runs. */
  clear(): void {
    const queued = this.cursor.available(this.capacity);
    if (queued > 0) this.cursor.advance(queued);
  }

  /**
   * Discards what is queued, and from then on gives only blocks of this format. A write that is under way is either
   * refused or discarded with the rest, and later ones are refused until the producer calls `adoptFormat`.
   */
  changeFormat(format: Format): void {
    const word = checkFormat("changeFormat", format, this.storage.channels.length);
    // Throws inside a walk, before anything has changed.
    this.cursor.available(0);
    // Shuts the producer out before the clear, so that at most one old block can still arrive, and will be the oldest.
    this.header.store(FORMAT, closed(this.format));
    this.clear();
    this.format = word;
    // Lets it in again only now: the clear would have taken a block of the new format too.
    this.header.store(FORMAT, word);
  }

  /** Allocates what the first read otherwise would. The producer's `touch` does the ring itself. */
  touch(): void {
    for (const lane of this.storage.channels) lane.touchScratch();
  }

  /** How many frames are queued, after dropping a block that was under way during a change of format. */
  #queued(wanted: number): number {
    const { cursor, storage } = this;
    const queued = cursor.available(wanted);
    if (queued === 0 || storage.formatAt(cursor.slot) === this.format) return queued;
    cursor.advance(storage.framesAt(cursor.slot));
    return cursor.available(wanted);
  }

  #readable(call: string, target: readonly Float32Array[], offset: number, count: number | undefined): number {
    const wanted = checkRange(call, this.framesOf(call, target), offset, count);
    return Math.min(wanted, this.#queued(wanted));
  }

  /** Takes `count` frames that are known to be queued, and copies them out if there is a target. */
  #take(count: number, target: readonly Float32Array[] | undefined, offset: number): number {
    const { storage } = this;
    for (let done = 0, { slot } = this.cursor; done < count; ) {
      const left = storage.framesAt(slot);
      const frames = Math.min(left, count - done);
      for (let channel = 0; target !== undefined && channel < target.length; channel++) {
        storage.channels[channel].copyOut(storage.startAt(slot), target[channel], offset + done, frames);
      }
      if (frames < left) storage.shorten(slot, frames);
      slot = wrap(slot + frames, this.capacity);
      done += frames;
    }
    // Releases the slots and their labels, now that both have been read.
    if (count > 0) this.cursor.advance(count);
    return count;
  }
}
