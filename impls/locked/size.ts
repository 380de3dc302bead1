import { checkWhole, MAX_CAPACITY, mustBe } from "../shared.js";

const MAX_CHANNELS = 1024;

/** A size in elements. */
export interface ElementsSize {
  /** How many elements the ring holds, from 1 to 2^30: a whole number of frames. */
  readonly capacity: number;
  /** How many elements make a frame, by default 1. */
  readonly channels?: number;
  readonly seconds?: undefined;
}

/** A size as a length of interleaved audio, which is rounded up to a whole frame. */
export interface TrackSize {
  readonly sampleRate: number;
  readonly channels?: number;
  readonly seconds: number;
  readonly capacity?: undefined;
}

function checkPositive(call: string, name: string, value: unknown): number {
  if (typeof value === "number" && value > 0 && value < Infinity) return value;
  throw new RangeError(mustBe(call, name, "a number above 0", value));
}

function framesOf(call: string, { sampleRate, seconds, capacity }: TrackSize): number {
  if (capacity !== undefined) {
    throw new TypeError(mustBe(call, "capacity", "left out where seconds is given", capacity));
  }
  const frames = checkPositive(call, "sampleRate", sampleRate) * checkPositive(call, "seconds", seconds);
  // 48000 × 1.1 is 52800.00000000001, which is no reason for another frame.
  return Math.ceil(frames * (1 - 2 * Number.EPSILON));
}

/** The capacity in elements, and the channel count, of either kind of size. */
export function checkSize(call: string, size: ElementsSize | TrackSize): { capacity: number; channels: number } {
  const channels = checkWhole(call, "channels", size.channels ?? 1, 1, MAX_CHANNELS);
  const capacity =
    size.seconds === undefined
      ? checkWhole(call, "capacity", size.capacity, 1, MAX_CAPACITY)
      : checkWhole(call, "sampleRate × seconds × channels", framesOf(call, size) * channels, 1, MAX_CAPACITY);
  if (capacity % channels === 0) return { capacity, channels };
  const advice = `It counts elements: try ${Math.ceil(capacity / channels) * channels}.`;
  throw new RangeError(mustBe(call, "capacity", `whole frames of ${channels} channels`, capacity, advice));
}
