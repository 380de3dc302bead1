import type { Workload } from "../../spec/bench-results.js";
import { allocateChunk, type Chunk, type Shape, setSample } from "../../spec/chunks.js";
import { type ElementType, isBigElement } from "../../spec/elements.js";
import { Random, scramble } from "../../spec/random.js";
import { LARGEST_RANDOM_CHUNK } from "../workloads.js";

/** The data that flows: a cycle of chunks, which both sides work out for themselves. */
export interface Pattern {
  readonly shape: Shape;
  /** The frames in each chunk of the cycle. */
  readonly sizes: readonly number[];
  /** The frames in the whole cycle. */
  readonly period: number;
}

/** A ring gave something other than what was put in. */
export class WrongData extends Error {}

export function patternFor(shape: Shape, chunk: Workload["chunk"]): Pattern {
  const random = new Random(1);
  // A prime number of chunks, so that what is left in a slot from the last lap is not what is due in this one.
  const length = chunk === "random" || chunk < 128 ? 61 : 7;
  const sizes = Array.from({ length }, () => (chunk === "random" ? random.between(1, LARGEST_RANDOM_CHUNK) : chunk));
  return { shape, sizes, period: sizes.reduce((sum, size) => sum + size) };
}

/** Never zero, and a small whole number, which no engine has to box. */
function sampleAt(element: ElementType, frame: number, channel: number): number | bigint {
  const limit = element === "int8" || element === "uint8" ? 127 : 32_767;
  const value = 1 + ((scramble(frame * 64 + channel + 1) >>> 2) % limit);
  return isBigElement(element) ? BigInt(value) : value;
}

/** A new chunk with `frames` frames of the pattern, from `start` on. */
export function patternChunk({ shape, period }: Pattern, start: number, frames: number): Chunk {
  const chunk = allocateChunk(shape, frames);
  for (let frame = 0; frame < frames; frame++) {
    for (let channel = 0; channel < shape.channels; channel++) {
      setSample(shape, chunk, frame, channel, sampleAt(shape.element, (start + frame) % period, channel));
    }
  }
  return chunk;
}
