import type { Format, Timestamp } from "../../spec/contract.js";
import { checkRange, checkWhole, mustBe } from "../shared/arguments.js";
import { wrap } from "../shared/cursor.js";
import { currentFormat, FORMAT } from "./format.js";
import { BlockSide } from "./side.js";

const NOT_PREPARED = -1;

function checkTime(call: string, time: Timestamp | undefined): void {
  if (time === undefined) return;
  if (Object(time) !== time) throw new TypeError(mustBe(call, "time", "{ sampleTime, hostTime } or undefined", time));
  if (!Number.isFinite(time.sampleTime))
    throw new TypeError(mustBe(call, "sampleTime", "a finite number", time.sampleTime));
  if (!Number.isFinite(time.hostTime)) throw new TypeError(mustBe(call, "hostTime", "a finite number", time.hostTime));
}

/** The writing side of a ring of blocks. Once the consumer has changed the format, it has no room until `adoptFormat`. */
export class BlockProducer extends BlockSide {
  #preparedFrames = NOT_PREPARED;
  #preparedFormat = 0;
  readonly #adopted = { channels: 0, sampleRate: 0 };

  /** The room, in frames: a block of that length fits. */
  available(): number {
    return this.formatChanged() ? 0 : this.cursor.available(this.capacity);
  }

  /** Queues all of `source`, or `count` frames from `offset`, as a block with no timestamp. Returns how many, or 0. */
  write(source: readonly Float32Array[], offset = 0, count?: number): number {
    const frames = checkRange("write", this.framesOf("write", source), offset, count);
    return this.#enqueue(source, offset, frames, undefined) ? frames : 0;
  }

  /** Queues `source`, or its first `frames`, as one block. False, and nothing is queued, if it does not fit. */
  writeBlock(source: readonly Float32Array[], time?: Timestamp, frames?: number): boolean {
    const length = this.framesOf("writeBlock", source);
    checkTime("writeBlock", time);
    return this.#enqueue(source, 0, checkWhole("writeBlock", "frames", frames ?? length, 0, length), time);
  }

  /**
   * A block to fill in place, as one view for each channel, or undefined if it does not fit. The views hold old samples.
   * They are valid until `publishBlock`, or until another write, which drops the prepared block.
   */
  prepareBlock(frames: number): Float32Array[] | undefined {
    if (!this.#begin(checkWhole("prepareBlock", "frames", frames, 0, Infinity))) return undefined;
    this.#preparedFrames = frames;
    this.#preparedFormat = this.format;
    return this.storage.views(this.cursor.slot, frames, this.channels);
  }

  /** Queues the prepared block, or its first `frames`. False, and it is dropped, if the format has changed since. */
  publishBlock(time?: Timestamp, frames = this.#preparedFrames): boolean {
    if (this.#preparedFrames === NOT_PREPARED) {
      throw new Error("publishBlock: no block is prepared. Call prepareBlock first, and check that it gave a block.");
    }
    checkTime("publishBlock", time);
    checkWhole("publishBlock", "frames", frames, 0, this.#preparedFrames);
    this.#preparedFrames = NOT_PREPARED;
    if (this.header.load(FORMAT) !== this.#preparedFormat) return false;
    this.#publish(frames, this.#preparedFormat, time);
    return true;
  }

  /** Whether the consumer has chosen another format than this side's, so that every write is refused. */
  formatChanged(): boolean {
    return this.header.load(FORMAT) !== this.format;
  }

  /** Takes up the format that the consumer last chose, and returns it, always in the same object. */
  adoptFormat(): Format {
    this.format = currentFormat(this.header);
    this.#adopted.channels = this.channels;
    this.#adopted.sampleRate = this.sampleRate;
    return this.#adopted;
  }

  /** Faults the ring's free pages in beforehand, for both sides, without changing what is queued or prepared. */
  touch(): void {
    const prepared = Math.max(0, this.#preparedFrames);
    const room = this.cursor.available(this.capacity);
    this.storage.touchFree(wrap(this.cursor.slot + prepared, this.capacity), room - prepared);
  }

  /** Drops a prepared block, and says whether one of `frames` may be written. */
  #begin(frames: number): boolean {
    this.#preparedFrames = NOT_PREPARED;
    return !this.formatChanged() && this.cursor.available(frames) >= frames;
  }

  #enqueue(source: readonly Float32Array[], offset: number, frames: number, time: Timestamp | undefined): boolean {
    if (!this.#begin(frames)) return false;
    for (let channel = 0; channel < source.length; channel++) {
      this.storage.channels[channel].copyIn(this.cursor.slot, source[channel], offset, frames);
    }
    this.#publish(frames, this.format, time);
    return true;
  }

  #publish(frames: number, format: number, time: Timestamp | undefined): void {
    if (frames === 0) return;
    this.storage.label(this.cursor.slot, frames, format, time);
    // Publishes the samples and the label together, so a consumer never sees part of a block.
    this.cursor.advance(frames);
  }
}
