import {
  allocateChunk,
  type Chunk,
  copyFrames,
  framesIn,
  getSample,
  lanesOf,
  setSample,
  type Shape,
} from "../../spec/chunks.js";
import { type ElementType, isBigElement } from "../../spec/elements.js";
import { showValue } from "../../spec/phrases.js";

/** A frame's place in the stream of all that was written, or `undefined` for silence. */
export type FrameId = number | undefined;

/** Primes below the largest value of each narrow type, so that values do not repeat in step with a capacity. */
const PERIODS: Partial<Record<ElementType, number>> = { int8: 127, uint8: 251, int16: 32749, uint16: 65521 };

/** Counts from 1 through the channels of each frame, so that a trace is easy to read and only silence is 0. */
export function sampleOf({ element, channels }: Shape, id: FrameId, channel: number): unknown {
  const value = id === undefined ? 0 : 1 + ((id * channels + channel) % (PERIODS[element] ?? 16_777_213));
  return isBigElement(element) ? BigInt(value) : value;
}

export function idsFrom(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => first + index);
}

/** Puts these frames at the start of a chunk. */
export function fillChunk(shape: Shape, chunk: Chunk, ids: readonly FrameId[]): Chunk {
  ids.forEach((id, frame) => {
    for (let channel = 0; channel < shape.channels; channel++) {
      setSample(shape, chunk, frame, channel, sampleOf(shape, id, channel));
    }
  });
  return chunk;
}

export function chunkOf(shape: Shape, ids: readonly FrameId[]): Chunk {
  return fillChunk(shape, allocateChunk(shape, ids.length), ids);
}

/** Whether something that a ring handed out is a chunk of exactly this many frames. */
export function isChunk(shape: Shape, given: unknown, frames: number): given is Chunk {
  const isPlanar = shape.layout === "planar";
  if (isPlanar && !(Array.isArray(given) && given.length === shape.channels)) return false;
  const length = isPlanar ? frames : frames * shape.channels;
  return lanesOf(shape, given as Chunk).every((lane) => Object(lane).length === length);
}

/** Whether `given` is exactly these frames. */
export function holdsFrames(shape: Shape, given: unknown, ids: readonly FrameId[]): boolean {
  if (!isChunk(shape, given, ids.length)) return false;
  return ids.every((id, frame) => {
    for (let channel = 0; channel < shape.channels; channel++) {
      if (getSample(shape, given, frame, channel) !== sampleOf(shape, id, channel)) return false;
    }
    return true;
  });
}

/** A copy of the first `count` frames. A count that a ring made up is brought within the chunk. */
export function firstFrames(shape: Shape, chunk: Chunk, count: unknown): Chunk {
  const frames = Math.max(0, Math.min(Math.floor(Number(count)) || 0, framesIn(shape, chunk)));
  const first = allocateChunk(shape, frames);
  copyFrames(shape, chunk, 0, first, 0, frames);
  return first;
}

export function showFrames(shape: Shape, ids: readonly FrameId[]): string {
  return showValue(chunkOf(shape, ids));
}
