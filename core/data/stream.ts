import { allocateChunk, planesOf, type Shape, setSample } from "../../spec/chunks.js";
import { ARRAY_TYPES, type ElementType, isBigElement, type NumericArray } from "../../spec/elements.js";
import { type Chunk, layoutOf, type Plane } from "../../spec/layouts.js";
import { scramble } from "../../spec/random.js";
import { ByteComparer } from "./byte-comparer.js";

/** In frames. Primes, so that neither a lap of a ring nor a power of two brings the same samples round again. */
const NOISE_PERIOD = 50_021;
const NOISE_PERIOD_OF_WIDE_FRAMES = 6007;
const COUNTING_PERIOD = 127 * 8;
/** How far apart in the noise the planes of a planar ring start. */
const PLANE_DISTANCE = 773;
/** Noise starts after this many samples, which are room for a copy of one chunk. */
const SCRATCH = 2 ** 14;
/** Below this many samples, comparing them one by one is faster than comparing their bytes. */
const SHORT = 16;

/**
 * What belongs at each position of an endless stream of frames. Every thread makes the same table for itself, so a
 * consumer can check what it gets. It needs nothing of Node's, and so runs in an AudioWorklet too.
 */
export class TestStream {
  /** How many samples of a plane one frame takes. */
  readonly stride: number;
  /** The planes, as one chunk. */
  readonly table: Chunk;
  readonly #isList: boolean;
  readonly #comparers: ByteComparer[];

  /**
   * @param planes One period, and then enough of the next for the longest chunk.
   * @param period In frames.
   */
  constructor(
    readonly shape: Shape,
    readonly planes: Plane[],
    readonly period: number,
  ) {
    this.stride = shape.channels / planes.length;
    this.table = layoutOf(shape).chunkOf(planes);
    this.#isList = layoutOf(shape).isList;
    this.#comparers = planes.map((plane) => new ByteComparer(plane));
  }

  /** Where in each plane the frame at `position` starts. */
  indexOf(position: number): number {
    return this.frameOf(position) * this.stride;
  }

  /** Which frame of the table is the one at `position`. */
  frameOf(position: number): number {
    // The remainder is quick for small whole numbers, and slow for others.
    if (position === (position & 0x3fffffff)) return position % this.period;
    return position - Math.floor(position / this.period) * this.period;
  }

  sampleAt(position: number, channel: number): unknown {
    const index = this.indexOf(position);
    return this.planes.length > 1 ? this.planes[channel][index] : this.planes[0][index + channel];
  }

  /** The `count` frames from `position` on: views of the table, or for `any` copies. */
  chunk(position: number, count: number): Chunk {
    return this.part(this.planes, this.indexOf(position), count);
  }

  /** `count` frames of any planes of this shape, from sample `index` on, as a chunk. */
  part(planes: readonly Plane[], index: number, count: number): Chunk {
    const end = index + count * this.stride;
    return this.#isList ? planes.map((plane) => cut(plane, index, end)) : cut(planes[0], index, end);
  }

  /** How many frames in a row, up to `count`, are those from `position` on. They start at frame `first` of `planes`. */
  matching(planes: readonly Plane[], first: number, position: number, count: number): number {
    const [from, start] = [first * this.stride, this.indexOf(position)];
    let samples = count * this.stride;
    for (let plane = 0; plane < this.planes.length; plane++) {
      const actual = planes[plane];
      const expected = this.planes[plane];
      let same = samples >= SHORT ? this.#comparers[plane].surelySame(actual, from, start, samples) : 0;
      while (same < samples && actual[from + same] === expected[start + same]) same++;
      samples = same;
    }
    return samples === count * this.stride ? count : Math.floor(samples / this.stride);
  }
}

function cut(plane: Plane, from: number, to: number): Plane {
  return Array.isArray(plane) ? plane.slice(from, to) : (plane as NumericArray).subarray(from, to);
}

/**
 * Small whole numbers, which fit every element type and which no engine boxes. They count up from 1 at first, so that
 * a trace is easy to read, and are never 0.
 *
 * @param longest The most frames in a chunk.
 * @param period In frames. The usual one keeps the table in the processor's cache, out of step with every power of two,
 *   and copies aligned. At 1 the stream is all zeros, and only a ring's bookkeeping changes.
 */
export function countingStream(shape: Shape, longest: number, period = COUNTING_PERIOD): TestStream {
  const table = allocateChunk(shape, period + longest);
  const typed = isBigElement(shape.element) ? BigInt : Number;
  const counted = Math.min(period, COUNTING_PERIOD);
  for (let frame = 0; frame < counted; frame++) {
    for (let channel = 0; channel < shape.channels; channel++) {
      const index = frame * shape.channels + channel;
      const sample = index < 127 ? index + 1 : 1 + ((scramble(index) >>> 0) % 127);
      setSample(shape, table, frame, channel, typed(period === 1 ? 0 : sample));
    }
  }
  const stream = new TestStream(shape, planesOf(shape, table), period);
  for (const plane of stream.planes) {
    repeatStart(plane, counted * stream.stride, period * stream.stride);
    repeatStart(plane, period * stream.stride, plane.length);
  }
  return stream;
}

/** Repeats the first `length` samples of a plane up to `end`. */
function repeatStart(plane: Plane, length: number, end: number): void {
  for (let done = length; done < end; done *= 2)
    (plane as NumericArray).copyWithin(done, 0, Math.min(done, end - done));
}

/** A stream that can also give chunks without allocating. */
export class NoiseStream extends TestStream {
  readonly #copies: Chunk[] = [];

  /** @param starts Where in `noise` each plane starts. */
  constructor(
    shape: Shape,
    private readonly noise: Plane,
    private readonly starts: readonly number[],
    length: number,
    period: number,
  ) {
    super(
      shape,
      starts.map((start) => cut(noise, start, start + length)),
      period,
    );
  }

  /** Like `chunk`, but good only until the next call: copying a short chunk costs less than making its views. */
  reusedChunk(position: number, count: number): Chunk {
    const { noise, starts } = this;
    const samples = count * this.stride;
    if (samples * starts.length > SCRATCH || Array.isArray(noise)) return this.chunk(position, count);
    const index = this.indexOf(position);
    for (let plane = 0; plane < starts.length; plane++) {
      (noise as NumericArray).copyWithin(plane * samples, starts[plane] + index, starts[plane] + index + samples);
    }
    return (this.#copies[count] ??= this.#viewOfScratch(samples));
  }

  #viewOfScratch(samples: number): Chunk {
    return layoutOf(this.shape).chunkOf(
      this.starts.map((_, plane) => cut(this.noise, plane * samples, (plane + 1) * samples)),
    );
  }
}

const noiseTables = new Map<string, Plane>();

/**
 * Noise, which unlike a count changes every byte of every sample, and works for 8 bits as for 64. No sample is 0, NaN
 * or equal to its neighbour. Floats are normal and between −1 and 1, so an audio thread leaves them as they are.
 *
 * @param longest The most frames in a chunk.
 * @param producer Each of several has noise of its own: `lowBits(element, sample) & 255`, modulo `producers`, is its number.
 */
export function noiseStream(shape: Shape, longest: number, producer = 0, producers = 1): NoiseStream {
  const layout = layoutOf(shape);
  const width = layout.width(shape.channels);
  const period = width > 2 ? NOISE_PERIOD_OF_WIDE_FRAMES : NOISE_PERIOD;
  const length = (period + longest) * width;
  const needed = SCRATCH + (layout.planes(shape.channels) - 1) * PLANE_DISTANCE + length;
  const key = `${shape.element} by ${width}, ${producer} of ${producers}`;
  let noise = noiseTables.get(key);
  if (!noise || noise.length < needed) {
    noise = makeNoise(
      shape.element,
      period * width,
      Math.max(needed, SCRATCH + 2 * period * width),
      producer,
      producers,
    );
    noiseTables.set(key, noise);
  }
  const starts = Array.from({ length: layout.planes(shape.channels) }, (_, plane) => SCRATCH + plane * PLANE_DISTANCE);
  return new NoiseStream(shape, noise, starts, length, period);
}

/** `length` samples, which repeat after `period`. */
function makeNoise(element: ElementType, period: number, length: number, producer: number, producers: number): Plane {
  if (element === "any") return Array.from(makeNoise("int32", period, length, producer, producers));
  const samples = new ARRAY_TYPES[element](length);
  const size = samples.BYTES_PER_ELEMENT;
  const words = new Int32Array(samples.buffer, 0, Math.ceil((period * size) / 4));
  const bytes = new Uint8Array(samples.buffer);
  for (let word = 0; word < words.length; word++) words[word] = scramble(word + (producer << 24) + size);
  const symbols = Math.floor(256 / producers) - 1;
  const isFloat = element.startsWith("float");
  for (let start = 0, symbol = 0; start < period * size; start += size) {
    symbol = (symbol + 1 + (bytes[start] % (symbols - 1))) % symbols;
    bytes[start] = (symbol + 1) * producers + producer;
    const top = start + size - 1;
    if (isFloat) bytes[top] = (bytes[top] & 0x80) | (0x3b + (bytes[top] & 3));
  }
  for (let start = period; start < length; start += period) samples.copyWithin(start, 0, period);
  return samples;
}

const scratchBits = new Int32Array(2);
const scratchPlanes: Readonly<Record<string, Plane>> = Object.fromEntries(
  Object.entries({ ...ARRAY_TYPES, any: ARRAY_TYPES.int32 }).map(([element, Type]) => [
    element,
    new Type(scratchBits.buffer),
  ]),
);

/** The lowest 32 bits of a sample, as its element type stores it. */
export function lowBits(element: ElementType, sample: unknown): number {
  scratchBits[0] = 0;
  if (typeof sample === (isBigElement(element) ? "bigint" : "number")) scratchPlanes[element][0] = sample;
  return scratchBits[0];
}
