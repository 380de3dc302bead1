import { allocateChunk, type Chunk, type Lane, lanesOf, type Shape, setSample } from "../../spec/chunks.js";
import { ARRAY_TYPES, type ElementType, isBigElement, type NumericArray } from "../../spec/elements.js";
import { scramble } from "../../spec/random.js";
import { ByteComparer } from "./byte-comparer.js";

/** A prime, so that neither a lap of a ring nor a power of two brings the same samples round again. */
export const NOISE_PERIOD = 50_021;
/** How far apart in the noise the lanes of a planar ring start. */
const LANE_DISTANCE = 773;
/** Below this many samples, comparing them one by one is faster than comparing their bytes. */
const SHORT = 32;

/**
 * What belongs at each position of an endless stream of frames. Every thread makes the same table for itself, so a
 * consumer can check what it gets. It needs nothing of Node's, and so runs in an AudioWorklet too.
 */
export class TestStream {
  /** How many samples of a lane one frame takes. */
  readonly stride: number;
  readonly #comparers: ByteComparer[];

  /**
   * @param lanes One period, and then enough of the next for the longest chunk.
   * @param period In frames.
   * @param wrap After how many samples a lane repeats.
   */
  constructor(
    readonly shape: Shape,
    readonly lanes: readonly Lane[],
    readonly period: number,
    private readonly wrap: number,
  ) {
    this.stride = shape.channels / lanes.length;
    this.#comparers = lanes.map((lane) => new ByteComparer(lane));
  }

  /** Where in each lane the frame at `position` starts. */
  indexOf(position: number): number {
    const index = (position - Math.floor(position / this.period) * this.period) * this.stride;
    return index < this.wrap ? index : index % this.wrap;
  }

  sampleAt(position: number, channel: number): unknown {
    const index = this.indexOf(position);
    return this.lanes.length > 1 ? this.lanes[channel][index] : this.lanes[0][index + channel];
  }

  /** The `count` frames from `position` on: views of the table, or for `any` copies. */
  chunk(position: number, count: number): Chunk {
    return this.part(this.lanes, this.indexOf(position), count);
  }

  /** `count` frames of any lanes of this shape, from sample `index` on, as a chunk. */
  part(lanes: readonly Lane[], index: number, count: number): Chunk {
    const end = index + count * this.stride;
    return this.shape.layout === "planar" ? lanes.map((lane) => cut(lane, index, end)) : cut(lanes[0], index, end);
  }

  /** How many frames in a row, up to `count`, are those from `position` on. They start at frame `first` of `lanes`. */
  matching(lanes: readonly Lane[], first: number, position: number, count: number): number {
    const [from, start] = [first * this.stride, this.indexOf(position)];
    let samples = count * this.stride;
    for (let lane = 0; lane < this.lanes.length; lane++) {
      const actual = lanes[lane];
      const expected = this.lanes[lane];
      let same = samples >= SHORT ? this.#comparers[lane].surelySame(actual, from, start, samples) : 0;
      while (same < samples && actual[from + same] === expected[start + same]) same++;
      samples = same;
    }
    return Math.floor(samples / this.stride);
  }
}

function cut(lane: Lane, from: number, to: number): Lane {
  return Array.isArray(lane) ? lane.slice(from, to) : (lane as NumericArray).subarray(from, to);
}

/**
 * Small whole numbers, which fit every element type and which no engine boxes. They count up from 1 at first, so that
 * a trace is easy to read, and are never 0.
 *
 * @param longest The most frames in a chunk.
 * @param period In frames. The usual one keeps the table in the processor's cache, out of step with every power of two,
 *   and copies aligned. At 1 the stream is all zeros, and only a ring's bookkeeping changes.
 */
export function countingStream(shape: Shape, longest: number, period = 127 * 8): TestStream {
  const table = allocateChunk(shape, period + longest);
  const typed = isBigElement(shape.element) ? BigInt : Number;
  for (let frame = 0; frame < period + longest; frame++) {
    for (let channel = 0; channel < shape.channels; channel++) {
      const index = (frame % period) * shape.channels + channel;
      const sample = index < 127 ? index + 1 : 1 + ((scramble(index) >>> 0) % 127);
      setSample(shape, table, frame, channel, typed(period === 1 ? 0 : sample));
    }
  }
  return new TestStream(shape, lanesOf(shape, table), period, Infinity);
}

const noiseTables = new Map<string, Lane>();

/**
 * Noise, which unlike a count changes every byte of every sample, and works for 8 bits as for 64. No sample is 0, NaN
 * or equal to its neighbour. Floats are normal and between −1 and 1, so an audio thread leaves them as they are.
 *
 * @param longest The most frames in a chunk.
 * @param producer Each of several has noise of its own: `lowBits(element, sample) & 255`, modulo `producers`, is its number.
 */
export function noiseStream(shape: Shape, longest: number, producer = 0, producers = 1): TestStream {
  const count = lanesOf(shape, allocateChunk(shape, 0)).length;
  const starts = Array.from({ length: count }, (_, lane) => (lane * LANE_DISTANCE) % NOISE_PERIOD);
  const length = NOISE_PERIOD + (longest * shape.channels) / count;
  const needed = Math.max(...starts) + length;
  const key = `${shape.element} ${producer} of ${producers}`;
  let table = noiseTables.get(key);
  if (!table || table.length < needed) {
    table = makeNoise(shape.element, Math.max(needed, 2 * NOISE_PERIOD), producer, producers);
    noiseTables.set(key, table);
  }
  const lanes = starts.map((start) => (start === 0 ? table : cut(table, start, start + length)));
  return new TestStream(shape, lanes, NOISE_PERIOD, NOISE_PERIOD);
}

function makeNoise(element: ElementType, length: number, producer: number, producers: number): Lane {
  if (element === "any") return Array.from(makeNoise("int32", length, producer, producers));
  const samples = new ARRAY_TYPES[element](length);
  const size = samples.BYTES_PER_ELEMENT;
  const words = new Int32Array(samples.buffer, 0, Math.ceil((NOISE_PERIOD * size) / 4));
  const bytes = new Uint8Array(samples.buffer);
  for (let word = 0; word < words.length; word++) words[word] = scramble(word + (producer << 24) + size);
  const symbols = Math.floor(256 / producers) - 1;
  const isFloat = element.startsWith("float");
  for (let start = 0, symbol = 0; start < NOISE_PERIOD * size; start += size) {
    symbol = (symbol + 1 + (bytes[start] % (symbols - 1))) % symbols;
    bytes[start] = (symbol + 1) * producers + producer;
    const top = start + size - 1;
    if (isFloat) bytes[top] = (bytes[top] & 0x80) | (0x3b + (bytes[top] & 3));
  }
  for (let start = NOISE_PERIOD; start < length; start += NOISE_PERIOD) samples.copyWithin(start, 0, NOISE_PERIOD);
  return samples;
}

const scratchBits = new Int32Array(2);
const scratchLanes: Readonly<Record<string, Lane>> = Object.fromEntries(
  Object.entries({ ...ARRAY_TYPES, any: ARRAY_TYPES.int32 }).map(([element, Type]) => [
    element,
    new Type(scratchBits.buffer),
  ]),
);

/** The lowest 32 bits of a sample, as its element type stores it. */
export function lowBits(element: ElementType, sample: unknown): number {
  scratchBits[0] = 0;
  if (typeof sample === (isBigElement(element) ? "bigint" : "number")) scratchLanes[element][0] = sample;
  return scratchBits[0];
}
