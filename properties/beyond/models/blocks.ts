import type { Timestamp } from "../../../spec/contract.js";

/** What is left of one queued block. */
export interface QueuedBlock {
  readonly frames: number;
  /** How many of its frames have been taken. */
  readonly taken: number;
  /** The time of the first frame that is left. */
  readonly time: Timestamp | undefined;
}

/** The time of the frame that lies `frames` into a block. One division, so nothing accumulates. */
export function timeAfter(start: Timestamp, frames: number, sampleRate: number): Timestamp {
  return { sampleTime: start.sampleTime + frames, hostTime: start.hostTime + frames / sampleRate };
}

/** How far off a host time may be: a microsecond, and what a double of that size cannot hold. */
export function toleranceAt({ hostTime }: Timestamp): number {
  return 1e-6 + 4 * Number.EPSILON * Math.abs(hostTime);
}

export function isSameTime(actual: unknown, expected: Timestamp | undefined): boolean {
  if (actual === undefined || expected === undefined) return actual === expected;
  const { sampleTime, hostTime } = Object(actual) as Timestamp;
  return sampleTime === expected.sampleTime && Math.abs(hostTime - expected.hostTime) <= toleranceAt(expected);
}

/** Where blocks begin and end in the stream of frames, and their times. The queue model says which frames are left. */
export class BlockModel {
  readonly #blocks: { start: number; end: number; time: Timestamp | undefined }[] = [];

  add(start: number, frames: number, time: Timestamp | undefined): void {
    if (frames > 0) this.#blocks.push({ start, end: start + frames, time });
  }

  /** The blocks that a consumer at this position in the stream has before it. */
  from(position: number, sampleRate: number): QueuedBlock[] {
    return this.#blocks
      .filter(({ end }) => end > position)
      .map(({ start, end, time }) => {
        const taken = Math.max(0, position - start);
        return { frames: end - start - taken, taken, time: time && timeAfter(time, taken, sampleRate) };
      });
  }
}
