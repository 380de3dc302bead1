// The data of a trial. Every element type holds it, and it is in no sorted order, so a heap is not taken for a queue.
import { allocateChunk, type Chunk, frameAt, planesOf, type Shape, setSample } from "../../spec/chunks.js";
import { isBigElement } from "../../spec/elements.js";
import { layoutOf } from "../../spec/layouts.js";

/** Frames are told apart by their number modulo this prime. */
export const PERIOD = 113;
/** What a target holds in place of a frame: what it held before the call, zeros, or anything else. */
export const UNTOUCHED = -1;
export const ZEROS = -2;
export const JUNK = -3;

const FILLER = 120;
const LONGEST_MESSAGE = 4;

const sampleOf = (frame: number, channel: number): number => 1 + (((frame + 1) * 37 + channel * 11) % PERIOD);
const FRAME_BY_SAMPLE = new Map(Array.from({ length: PERIOD }, (_, frame) => [sampleOf(frame, 0), frame]));

export function lengthOfMessage(frame: number): number {
  return LONGEST_MESSAGE - ((frame % PERIOD) % 3);
}

function asElement({ element }: Shape, value: number): unknown {
  return isBigElement(element) ? BigInt(value) : value;
}

/** Overwrites a chunk, so that a ring which has kept it, or has left it alone, shows that. */
export function wipe(shape: Shape, chunk: Chunk): Chunk {
  for (const plane of planesOf(shape, chunk)) {
    for (let index = 0; index < plane.length; index++) Reflect.set(plane, index, asElement(shape, FILLER));
  }
  return chunk;
}

export function targetFor(shape: Shape, count: number): Chunk {
  return wipe(shape, allocateChunk(shape, layoutOf(shape).hasLengths ? LONGEST_MESSAGE : count));
}

/** `count` frames from number `first` on, or message `first` with `count` bytes. `samples` stand in for the usual ones. */
export function sourceOf(shape: Shape, first: number, count: number, samples?: readonly unknown[]): Chunk {
  const chunk = allocateChunk(shape, count);
  for (let index = 0; index < count; index++) {
    for (let channel = 0; channel < shape.channels; channel++) {
      const usual = layoutOf(shape).hasLengths ? sampleOf(first, index) : sampleOf(first + index, channel);
      setSample(shape, chunk, index, channel, samples ? samples[first + index] : asElement(shape, usual));
    }
  }
  return chunk;
}

function identify(shape: Shape, samples: readonly unknown[]): number {
  const areAll = (wanted: (index: number) => number): boolean =>
    samples.every((sample, index) => sample === asElement(shape, wanted(index)));
  const frame = FRAME_BY_SAMPLE.get(typeof samples[0] === "bigint" ? Number(samples[0]) : (samples[0] as number));
  if (frame !== undefined && areAll((index) => sampleOf(frame, index))) return frame;
  return areAll(() => FILLER) ? UNTOUCHED : areAll(() => 0) ? ZEROS : JUNK;
}

/** The number of each frame in a target, or of the message of `length` bytes in it. */
export function framesOf(shape: Shape, target: Chunk, count: number, length: number): number[] {
  if (!layoutOf(shape).hasLengths) {
    return Array.from({ length: count }, (_, index) => identify(shape, frameAt(shape, target, index)));
  }
  const frame = identify(shape, Array.from(target).slice(0, Math.max(1, length)));
  return [frame < 0 || length === lengthOfMessage(frame) ? frame : JUNK];
}

/** How many of these frames, from the start, follow on from number `first`. */
export function runLength(frames: readonly number[], first = 0): number {
  const end = frames.findIndex((frame, index) => frame !== (first + index) % PERIOD);
  return end < 0 ? frames.length : end;
}
