import { allocateChunk, type Chunk, type Lane, lanesOf, type Shape, setSample } from "../../../spec/chunks.js";
import { isBigElement, type NumericArray } from "../../../spec/elements.js";
import { scramble } from "../../../spec/random.js";

/** In frames. The prime keeps it out of step with every power of two, and the 8 keeps copies aligned. */
const USUAL_PERIOD = 127 * 8;

/** Below this many samples a loop is faster than making two views for `Buffer.compare`. */
const SHORT = 48;

/** Counts up from 1 at first, so that a trace is easy to read. Fits every element type, and is never 0. */
function sampleNumber(index: number): number {
  return index < 127 ? index + 1 : 1 + ((scramble(index) >>> 0) % 127);
}

function cut(lane: Lane, from: number, to: number): Lane {
  return Array.isArray(lane) ? lane.slice(from, to) : (lane as NumericArray).subarray(from, to);
}

function bytesOf(lane: Lane, from: number, count: number): Uint8Array {
  const { buffer, byteOffset, BYTES_PER_ELEMENT } = lane as NumericArray;
  return new Uint8Array(buffer, byteOffset + from * BYTES_PER_ELEMENT, count * BYTES_PER_ELEMENT);
}

/** What belongs at each position of an endless stream, as a table small enough to stay in the processor's cache. */
export class Pattern {
  /** Each holds one period, and then as much again as the longest chunk. */
  readonly lanes: readonly Lane[];
  /** How many elements of a lane one frame takes. */
  readonly stride: number;

  /** @param period After how many frames it repeats. At 1 it is all zeros, and only a ring's bookkeeping changes. */
  constructor(
    readonly shape: Shape,
    longest: number,
    private readonly period = USUAL_PERIOD,
  ) {
    const table = allocateChunk(shape, period + longest);
    const typed = isBigElement(shape.element) ? BigInt : Number;
    for (let frame = 0; frame < period + longest; frame++) {
      for (let channel = 0; channel < shape.channels; channel++) {
        const sample = period === 1 ? 0 : sampleNumber((frame % period) * shape.channels + channel);
        setSample(shape, table, frame, channel, typed(sample));
      }
    }
    this.lanes = lanesOf(shape, table);
    this.stride = shape.layout === "planar" ? 1 : shape.channels;
  }

  /** Where in each lane the frame at `position` starts. */
  indexOf(position: number): number {
    return (position - Math.floor(position / this.period) * this.period) * this.stride;
  }

  /** The `count` frames from `position` on. */
  chunk(position: number, count: number): Chunk {
    return this.part(this.lanes, this.indexOf(position), count);
  }

  /** `count` frames of some lanes, from element `index` on, as a chunk. */
  part(lanes: readonly Lane[], index: number, count: number): Chunk {
    const end = index + count * this.stride;
    return this.shape.layout === "planar" ? lanes.map((lane) => cut(lane, index, end)) : cut(lanes[0], index, end);
  }

  /** The frame at `position`, as `push` takes it. */
  frame(position: number): Lane {
    const index = this.indexOf(position);
    if (this.lanes.length === 1) return cut(this.lanes[0], index, index + this.stride);
    const frame = allocateChunk({ ...this.shape, layout: "interleaved" }, 1) as Lane;
    this.lanes.forEach((lane, channel) => void (frame[channel] = lane[index]));
    return frame;
  }

  /** Whether `chunk` starts with the `count` frames from `position` on. */
  matches(chunk: Chunk, position: number, count: number): boolean {
    const start = this.indexOf(position);
    const length = count * this.stride;
    return lanesOf(this.shape, chunk).every((lane, channel) => {
      const wanted = this.lanes[channel];
      if (length >= SHORT && ArrayBuffer.isView(lane)) {
        return Buffer.compare(bytesOf(lane, 0, length), bytesOf(wanted, start, length)) === 0;
      }
      for (let index = 0; index < length; index++) if (lane[index] !== wanted[start + index]) return false;
      return true;
    });
  }

  /**
   * Visits the samples of a slice that stand for `count` frames from `position` on, but only in the frames whose
   * position is a multiple of `every`. Stops, and gives false, once `visit` does.
   */
  visit(
    slice: Chunk,
    { position, count, every }: { position: number; count: number; every: number },
    visit: (lane: Lane, index: number, wanted: unknown) => boolean,
  ): boolean {
    const { stride } = this;
    const start = this.indexOf(position);
    const first = Math.ceil(position / every) * every - position;
    return lanesOf(this.shape, slice).every((lane, channel) => {
      const wanted = this.lanes[channel];
      for (let frame = first; frame < count; frame += every) {
        for (let index = frame * stride; index < (frame + 1) * stride; index++) {
          if (!visit(lane, index, wanted[start + index])) return false;
        }
      }
      return true;
    });
  }
}
