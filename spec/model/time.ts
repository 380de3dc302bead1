import type { Timestamp } from "../contract.js";
import type { Op } from "../op.js";
import type { Block } from "./queue.js";

export function timeOf({ time }: Op): Timestamp | undefined {
  return time && { sampleTime: time[0], hostTime: time[1] };
}

/** The time of the first frame that is left of a block. One division, so nothing accumulates. */
export function timeLeft({ time, taken }: Readonly<Block>, sampleRate: number): Timestamp | undefined {
  return time && { sampleTime: time.sampleTime + taken, hostTime: time.hostTime + taken / sampleRate };
}

/** How far off a host time may be: a microsecond, and what a double of that size cannot hold. */
export function toleranceAt({ hostTime }: Timestamp): number {
  return 1e-6 + 4 * Number.EPSILON * Math.abs(hostTime);
}

export function isSameTime(actual: unknown, expected: Timestamp | undefined): boolean {
  if (actual === undefined || expected === undefined) return actual === expected;
  const { sampleTime, hostTime } = Object(actual) as Timestamp;
  if (typeof hostTime !== "number") return false;
  return sampleTime === expected.sampleTime && Math.abs(hostTime - expected.hostTime) <= toleranceAt(expected);
}
