import { mustBe } from "../shared/arguments.js";
import type { Cursor } from "../shared/cursor.js";
import type { Header } from "../shared/header.js";
import { channelsOf, currentFormat, sampleRateOf } from "./format.js";
import { type BlocksHandle, Storage } from "./storage.js";

/** What the two sides of a ring of blocks have in common. */
export abstract class BlockSide {
  /** How many frames the ring holds. */
  readonly capacity: number;
  protected readonly header: Header;
  protected readonly storage: Storage;
  protected cursor: Cursor;
  /** The format that this side works in, as one word. */
  protected format: number;

  constructor(handle: BlocksHandle, header: Header, cursor: Cursor) {
    this.capacity = handle.capacity;
    this.header = header;
    this.storage = new Storage(handle);
    this.cursor = cursor;
    this.format = currentFormat(header);
  }

  /** How many channels this side's calls take. */
  get channels(): number {
    return channelsOf(this.format);
  }

  get sampleRate(): number {
    return sampleRateOf(this.format);
  }

  /** Checks a caller's list of channels, and returns how many frames each has. */
  protected framesOf(call: string, block: readonly Float32Array[]): number {
    const { channels } = this;
    if (!Array.isArray(block))
      throw new TypeError(mustBe(call, "the block", "a list with an array for each channel", block));
    if (block.length !== channels)
      throw new RangeError(mustBe(call, "the number of channels", `${channels}`, block.length));
    const lane = this.storage.channels[0];
    const frames = lane.lengthOf(call, block[0]);
    for (let channel = 1; channel < channels; channel++) {
      const length = lane.lengthOf(call, block[channel]);
      if (length !== frames) throw new RangeError(mustBe(call, "each channel's length", `${frames}`, length));
    }
    return frames;
  }
}
