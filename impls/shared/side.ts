import { checkCallback, checkLimit, checkRange, checkWhole } from "./arguments.js";
import { createBackoff } from "./backoff.js";
import type { Cursor } from "./cursor.js";
import type { ElementArrays, NumericElement } from "./elements.js";
import type { Lane } from "./lane.js";

/**
 * Handles a part of the storage in place, and returns how many frames it handled. It is called a second time only if it
 * finished a slice that ended at the end of storage. The slice is valid until it returns.
 */
export type SliceCallback<E extends NumericElement> = (slice: ElementArrays[E], doneSoFar: number) => number;

/** What a producer and a consumer have in common. */
export abstract class Side<E extends NumericElement> {
  /** How many frames the ring holds. */
  declare readonly capacity: number;
  /** How many elements make a frame: 1, except in `frames`. */
  declare readonly channels: number;
  declare protected cursor: Cursor;
  declare protected readonly lane: Lane<E>;
  readonly #backOff: ReturnType<typeof createBackoff>;
  /** Whether the last call found anything to move. */
  #isFlowing = false;
  /** Stands in for the cursor while a callback holds its slots, so that nothing can move them from under it. */
  readonly #held = {
    slot: 0,
    count: 0,
    available(): number {
      return this.count;
    },
    advance(): never {
      throw new Error("The callback must not move data through the same side.");
    },
  };

  constructor(cursor: Cursor, lane: Lane<E>, capacity: number, channels: number) {
    this.capacity = capacity;
    this.channels = channels;
    this.cursor = cursor;
    this.lane = lane;
    this.#backOff = createBackoff(capacity);
  }

  /** Room for a producer, data for a consumer. Across threads it may lag, but never promises too much. */
  available(): number {
    return this.cursor.available(this.capacity);
  }

  /** Checks a caller's array, and returns its length in frames. */
  protected framesIn(call: string, array: ElementArrays[E], _count: number | undefined): number {
    return this.lane.lengthOf(call, array);
  }

  /** Checks a caller's array and range, and returns how many of its frames can move now. */
  protected movable(call: string, array: ElementArrays[E], offset: number, count: number | undefined): number {
    return this.claim(checkRange(call, this.framesIn(call, array, count), offset, count));
  }

  /** How many of `wanted` frames can move now. */
  protected claim(wanted: number): number {
    const available = this.cursor.available(wanted);
    const isFlowing = available > 0;
    if (this.#isFlowing && !isFlowing) this.#backOff(this.cursor, wanted);
    this.#isFlowing = isFlowing;
    return Math.min(wanted, available);
  }

  /** Lends this side's slots to a callback, and then hands over as many as it handled. */
  protected lend(call: string, callback: SliceCallback<E>, max: number): number {
    checkCallback(call, callback);
    const { cursor, lane, channels } = this;
    const wanted = checkLimit(call, "max", max, this.capacity);
    const available = cursor.available(wanted);
    const count = Math.min(wanted, available);
    const first = Math.min(count, lane.length / channels - cursor.slot);
    let done = 0;
    this.#held.slot = cursor.slot;
    this.#held.count = available;
    this.cursor = this.#held;
    try {
      for (let slot = cursor.slot, frames = first; frames > 0; slot = 0) {
        const handled = callback(lane.view(slot * channels, frames * channels), done);
        done += checkWhole(call, "the callback's result", handled, 0, frames);
        // A second slice follows only a whole first one that ended at the end of storage.
        frames = slot > 0 && handled === frames ? count - done : 0;
      }
    } finally {
      this.cursor = cursor;
    }
    if (done > 0) cursor.advance(done);
    return done;
  }
}
