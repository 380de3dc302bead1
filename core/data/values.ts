import { type Chunk, getSample, type Shape, setSample } from "../../spec/chunks.js";
import { type ElementType, isBigElement } from "../../spec/elements.js";

/** A sample that is not what it should be. */
export interface WrongSample {
  readonly frame: number;
  readonly channel: number;
  readonly expected: unknown;
  readonly actual: unknown;
}

const FLOAT_ODDITIES = [0, -0, NaN, Infinity, -Infinity, -1, 0.5];

/** The values of `any` that are compared by identity. */
export const AN_OBJECT = {};
const AN_ARRAY = [1, 2];

/** Values that rings lose or change. Replay tokens point into these lists, so they only ever grow at the end. */
export const AWKWARD: Readonly<Record<ElementType, readonly unknown[]>> = {
  float32: [...FLOAT_ODDITIES, Math.fround(0.1), (2 - 2 ** -23) * 2 ** 127, -(2 - 2 ** -23) * 2 ** 127, 2 ** -149],
  float64: [...FLOAT_ODDITIES, 0.1, Number.MAX_VALUE, -Number.MAX_VALUE, Number.MIN_VALUE, Number.MAX_SAFE_INTEGER],
  int8: [0, -1, 127, -128],
  uint8: [0, 255, 128, 254],
  int16: [0, -1, 2 ** 15 - 1, -(2 ** 15)],
  uint16: [0, 2 ** 16 - 1, 2 ** 15],
  int32: [0, -1, 2 ** 31 - 1, -(2 ** 31)],
  uint32: [0, 2 ** 32 - 1, 2 ** 31],
  bigint64: [0n, -1n, 2n ** 63n - 1n, -(2n ** 63n), 2n ** 53n + 1n],
  biguint64: [0n, 2n ** 64n - 1n, 2n ** 63n, 2n ** 53n + 1n],
  any: [0, "", null, false, NaN, -0, 0n, -1, 0.5, "text", true, AN_OBJECT, AN_ARRAY],
};

/** Plain samples count from 1 up to a prime, so that no usual capacity lines up with their repeats. */
const PERIODS: Partial<Record<ElementType, number>> = { int8: 113, uint8: 113, int16: 32_749, uint16: 32_749 };
const LONG_PERIOD = 16_777_213;

/**
 * The samples of one run. A frame is known by a number: from 0 up for plain frames, whose samples are 1, 2, 3 and so
 * on, and below 0 for those that hold an awkward value.
 */
export class Samples {
  /** What lies in a target, and in a source, where no sample should. Neither is a plain sample, or awkward. */
  readonly targetFiller: unknown;
  readonly sourceFiller: unknown;
  readonly zero: unknown;
  readonly #period: number;
  readonly #isBig: boolean;
  readonly #awkward: readonly unknown[];

  constructor(
    element: ElementType,
    private readonly channels: number,
  ) {
    this.#period = PERIODS[element] ?? LONG_PERIOD;
    this.#isBig = isBigElement(element);
    this.#awkward = AWKWARD[element];
    const filler = /^(big)?uint/.test(element) ? this.#period + 9 : -99;
    [this.targetFiller, this.sourceFiller] = [filler, filler + 1].map((value) => (this.#isBig ? BigInt(value) : value));
    this.zero = this.#isBig ? 0n : 0;
  }

  sample(frame: number, channel: number): unknown {
    if (frame < 0) return this.#awkward[(-frame - 1) % this.#awkward.length];
    const plain = ((frame * this.channels + channel) % this.#period) + 1;
    return this.#isBig ? BigInt(plain) : plain;
  }

  /** The samples of a frame, one for each channel. */
  frame(frame: number, channels = this.channels): unknown[] {
    return Array.from({ length: channels }, (_, channel) => this.sample(frame, channel));
  }

  /** Puts these frames into a chunk, from its frame `at` on. */
  fill(shape: Shape, chunk: Chunk, frames: readonly number[], at = 0): Chunk {
    for (let index = 0; index < frames.length; index++) {
      for (let channel = 0; channel < shape.channels; channel++) {
        setSample(shape, chunk, at + index, channel, this.sample(frames[index], channel));
      }
    }
    return chunk;
  }

  /** The first sample at the start of a chunk that is not that of these frames. */
  differenceFrom(shape: Shape, chunk: Chunk, frames: readonly number[]): WrongSample | undefined {
    for (let frame = 0; frame < frames.length; frame++) {
      for (let channel = 0; channel < shape.channels; channel++) {
        const [expected, actual] = [this.sample(frames[frame], channel), getSample(shape, chunk, frame, channel)];
        if (!Object.is(actual, expected)) return { frame, channel, expected, actual };
      }
    }
    return undefined;
  }

  /** The latest plain frame before `end` that holds this sample, and in which channel. */
  origin(sample: unknown, end: number): { frame: number; channel: number } | undefined {
    if (typeof sample !== (this.#isBig ? "bigint" : "number")) return undefined;
    const first = Number(sample) - 1;
    const written = end * this.channels;
    if (!Number.isInteger(first) || first < 0 || first >= Math.min(written, this.#period)) return undefined;
    const latest = first + Math.floor((written - 1 - first) / this.#period) * this.#period;
    return { frame: Math.floor(latest / this.channels), channel: latest % this.channels };
  }
}

/** The numbers of `count` frames: plain ones from `first` on, or all with the awkward value of this number. */
export function frameNumbers(first: number, count: number, value?: number): number[] {
  const frames = new Array<number>(count);
  for (let index = 0; index < count; index++) frames[index] = value === undefined ? first + index : -value - 1;
  return frames;
}

/** A value as JavaScript source. */
export function literal(value: unknown): string {
  if (value === AN_OBJECT) return "anObject";
  if (value === AN_ARRAY) return "anArray";
  if (Object.is(value, -0)) return "-0";
  if (typeof value === "bigint") return `${value}n`;
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}
