import type { Timestamp } from "../../spec/contract.js";
import { wrap } from "../shared/cursor.js";
import type { BaseHandle } from "../shared/handle.js";
import { HEADER_BYTES } from "../shared/header.js";
import { Lane, laneBytes } from "../shared/lane.js";
import { sampleRateOf } from "./format.js";

/** A ring of blocks, as plain data. Its format is in its memory, since it can change. */
export interface BlocksHandle extends BaseHandle {
  /** In frames. */
  readonly capacity: number;
  readonly maxChannels: number;
}

/** A label's whole numbers: the frames that are left of its block, those that were taken, and its format. */
const LEFT = 0;
const TAKEN = 1;
const FORMAT = 2;
const COUNTS = 3;
/** A label's times, as they were at the block's first frame. NaN where it has no timestamp. */
const SAMPLE_TIME = 0;
const HOST_TIME = 1;
const TIMES = 2;

function offsetsFor(capacity: number): { times: number; counts: number; channel(index: number): number } {
  const counts = HEADER_BYTES + laneBytes("float64", TIMES * capacity);
  const samples = counts + laneBytes("int32", COUNTS * capacity);
  return { times: HEADER_BYTES, counts, channel: (index) => samples + index * laneBytes("float32", 2 * capacity) };
}

export function storageBytes({ capacity, maxChannels }: Pick<BlocksHandle, "capacity" | "maxChannels">): number {
  return offsetsFor(capacity).channel(maxChannels);
}

/** One side's access to the samples and the labels. A label's row belongs to whichever side owns its slot. */
export class Storage {
  /** Each is twice the capacity long: the ring, and its overhang. */
  readonly channels: readonly Lane<"float32">[];
  readonly #capacity: number;
  readonly #counts: Lane<"int32">;
  readonly #times: Lane<"float64">;

  constructor({ buffer, capacity, maxChannels }: BlocksHandle) {
    const offsets = offsetsFor(capacity);
    this.channels = Array.from(
      { length: maxChannels },
      (_, index) => new Lane("float32", buffer, offsets.channel(index), 2 * capacity),
    );
    this.#capacity = capacity;
    this.#counts = new Lane("int32", buffer, offsets.counts, COUNTS * capacity);
    this.#times = new Lane("float64", buffer, offsets.times, TIMES * capacity);
  }

  label(slot: number, frames: number, format: number, time: Timestamp | undefined): void {
    this.#setCounts(slot, frames, 0, format);
    const times = this.#times.storage;
    times[TIMES * slot + SAMPLE_TIME] = time === undefined ? Number.NaN : time.sampleTime;
    times[TIMES * slot + HOST_TIME] = time === undefined ? Number.NaN : time.hostTime;
  }

  /** Moves the label at `slot` on by `frames`, which are fewer than are left. */
  shorten(slot: number, frames: number): void {
    const next = wrap(slot + frames, this.#capacity);
    this.#setCounts(next, this.framesAt(slot) - frames, this.#takenAt(slot) + frames, this.formatAt(slot));
    const times = this.#times.storage;
    times[TIMES * next + SAMPLE_TIME] = times[TIMES * slot + SAMPLE_TIME];
    times[TIMES * next + HOST_TIME] = times[TIMES * slot + HOST_TIME];
  }

  framesAt(slot: number): number {
    return this.#counts.storage[COUNTS * slot + LEFT];
  }

  formatAt(slot: number): number {
    return this.#counts.storage[COUNTS * slot + FORMAT];
  }

  /** Where the samples of the labelled slot are: in the overhang, if its block began before the end of the ring. */
  startAt(slot: number): number {
    return this.#takenAt(slot) > slot ? slot + this.#capacity : slot;
  }

  /** Sets `time` to that of the labelled slot, and returns it. Without a timestamp: sets NaN, and returns nothing. */
  timeAt(slot: number, time: Timestamp): Timestamp | undefined {
    const taken = this.#takenAt(slot);
    const times = this.#times.storage;
    time.sampleTime = times[TIMES * slot + SAMPLE_TIME] + taken;
    time.hostTime = times[TIMES * slot + HOST_TIME] + taken / sampleRateOf(this.formatAt(slot));
    return Number.isNaN(time.sampleTime) ? undefined : time;
  }

  /** A view of `frames` samples from `start` on, in each of the first `channels` channels. */
  views(start: number, frames: number, channels: number): Float32Array[] {
    return this.channels.slice(0, channels).map((lane) => lane.view(start, frames));
  }

  /** Faults in the pages of `count` free slots: their labels, and their samples in the ring and in the overhang. */
  touchFree(slot: number, count: number): void {
    this.#counts.touchFree(COUNTS * slot, COUNTS * count);
    this.#times.touchFree(TIMES * slot, TIMES * count);
    for (const lane of this.channels) {
      lane.touchFree(slot, count);
      lane.touchFree(slot + this.#capacity, count);
    }
  }

  #takenAt(slot: number): number {
    return this.#counts.storage[COUNTS * slot + TAKEN];
  }

  #setCounts(slot: number, left: number, taken: number, format: number): void {
    const counts = this.#counts.storage;
    counts[COUNTS * slot + LEFT] = left;
    counts[COUNTS * slot + TAKEN] = taken;
    counts[COUNTS * slot + FORMAT] = format;
  }
}
