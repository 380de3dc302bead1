import { countingStream, type TestStream } from "../../core/data/stream.js";
import type { Workload } from "../../spec/bench-results.js";
import type { Shape } from "../../spec/chunks.js";
import { Random } from "../../spec/random.js";
import { LARGEST_RANDOM_CHUNK, POOL_ARRAYS } from "../workloads.js";

/** The data that flows: a cycle of chunks, which both sides work out for themselves. */
export interface ChunkCycle {
  /** The frames in each chunk. */
  readonly sizes: readonly number[];
  /** Its period is the whole cycle. */
  readonly stream: TestStream;
}

/** A ring gave something other than what was put in. */
export class WrongData extends Error {}

export function cycleFor(shape: Shape, chunk: Workload["chunk"]): ChunkCycle {
  const random = new Random(1);
  const isRandom = typeof chunk !== "number";
  // A prime number of chunks, so that what is left in a slot from the last lap is not what is due in this one.
  const length = chunk === "pool" ? POOL_ARRAYS : isRandom || chunk < 128 ? 61 : 7;
  const sizes = Array.from({ length }, () => (isRandom ? random.between(1, LARGEST_RANDOM_CHUNK) : chunk));
  const period = sizes.reduce((sum, size) => sum + size);
  return { sizes, stream: countingStream(shape, Math.max(...sizes), period) };
}
