import { checkRange, mustBe } from "../shared/arguments.js";
import type { Cursor } from "../shared/cursor.js";
import type { Lane } from "../shared/lane.js";
import { type AudioHandle, lanesOf } from "./layout.js";

/** A sample of −1 is the int16 −32768. A power of two, so that every int16 comes back as it went in. */
export const INT16_SCALE = 32768;

type Samples = Float32Array | Int16Array;
type SamplesType = "Float32Array" | "Int16Array";

function lengthOf(call: string, name: string, array: Samples, type: SamplesType): number {
  if (array?.[Symbol.toStringTag] === type) return array.length;
  throw new TypeError(mustBe(call, name, `of type ${type}`, array));
}

function wrongChannels(call: string, planes: unknown, channels: number): Error {
  if (Array.isArray(planes))
    return new RangeError(mustBe(call, "the number of channels", `${channels}`, planes.length));
  const advice = `For one array of interleaved samples, use ${call}Interleaved.`;
  return new TypeError(mustBe(call, "the audio", "a list with an array for each channel", planes, advice));
}

/** What the two sides of an audio ring have in common. */
export abstract class AudioSide {
  /** How many frames the ring holds. */
  declare readonly capacity: number;
  declare readonly channels: number;
  declare protected readonly cursor: Cursor;
  declare protected readonly lanes: readonly Lane<"float32">[];

  constructor(cursor: Cursor, handle: AudioHandle) {
    this.capacity = handle.capacity;
    this.channels = handle.channels;
    this.cursor = cursor;
    this.lanes = lanesOf(handle);
  }

  /** In frames: room for a producer, data for a consumer. Across threads it may lag, but never promises too much. */
  available(): number {
    return this.cursor.available(this.capacity);
  }

  /** Checks a caller's list of channels, and returns how many frames each has. */
  protected planarFrames(call: string, planes: readonly Samples[], type: SamplesType): number {
    const { channels } = this;
    if (!Array.isArray(planes) || planes.length !== channels) throw wrongChannels(call, planes, channels);
    const frames = lengthOf(call, "each channel", planes[0], type);
    for (let channel = 1; channel < channels; channel++) {
      const length = lengthOf(call, "each channel", planes[channel], type);
      if (length !== frames) throw new RangeError(mustBe(call, "each channel's length", `${frames}`, length));
    }
    return frames;
  }

  /** Checks a caller's interleaved array, and returns how many frames it has. With a `count` its end is not used. */
  protected interleavedFrames(call: string, array: Samples, type: SamplesType, count: number | undefined): number {
    const { channels } = this;
    const length = lengthOf(call, "the array", array, type);
    if (count !== undefined || length % channels === 0) return Math.floor(length / channels);
    throw new RangeError(mustBe(call, "the array's length", `whole frames of ${channels} channels`, length));
  }

  /** Checks a range within `frames`, and returns how much of it can move now. */
  protected movable(call: string, frames: number, offset: number, count: number | undefined): number {
    const wanted = checkRange(call, frames, offset, count);
    return Math.min(wanted, this.cursor.available(wanted));
  }

  /** `movable` for int16, which comes as a list of channels or as one interleaved array. */
  protected movableInt16(call: string, audio: Int16Audio, offset: number, count: number | undefined): number {
    const frames = isPlanar(audio)
      ? this.planarFrames(call, audio, "Int16Array")
      : this.interleavedFrames(call, audio, "Int16Array", count);
    return this.movable(call, frames, offset, count);
  }

  /** Hands `frames` slots over to the other side, and returns that count. */
  protected handOver(frames: number): number {
    if (frames > 0) this.cursor.advance(frames);
    return frames;
  }
}

/** One interleaved array, or an array for each channel. */
export type Int16Audio = Int16Array | readonly Int16Array[];

export function isPlanar(audio: Int16Audio): audio is readonly Int16Array[] {
  return Array.isArray(audio);
}
