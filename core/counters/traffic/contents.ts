import { allocateChunk, type Chunk, frameAt, framesIn, planesOf } from "../../../spec/chunks.js";
import type { NumericArray } from "../../../spec/elements.js";
import type { Plane } from "../../../spec/layouts.js";
import type { Stretch } from "../../../spec/model/queue.js";
import type { TestStream } from "../../data/stream.js";
import { showFrame, showFrames, showMessage } from "../../trace.js";

/** A ring gave something that the model does not allow. */
export class WrongResult extends Error {
  constructor(
    readonly actual: string,
    readonly expected: string,
  ) {
    super(`gave ${actual}, expected ${expected}`);
  }
}

/** The model knows a frame by its position in the stream, and a message by this much for each, plus its length. */
const PER_POSITION = 2 ** 26;
/** From this many samples on it pays to make the two views that `Buffer.compare` needs. */
const LONG = 256;

export function lengthOfMessage(number: number): number {
  return number % PER_POSITION;
}

function bytesOf(plane: Plane, from: number, count: number): Uint8Array {
  const { buffer, byteOffset, BYTES_PER_ELEMENT: size } = plane as NumericArray;
  return new Uint8Array(buffer, byteOffset + from * size, count * size);
}

/** The data that the model's numbers stand for, and the array that it is read into. */
export class Contents {
  readonly target: Chunk;
  readonly #planes: readonly Plane[];
  #filled: readonly Plane[];

  constructor(
    readonly stream: TestStream,
    longest: number,
  ) {
    this.target = allocateChunk(stream.shape, longest);
    this.#filled = this.#planes = planesOf(stream.shape, this.target);
  }

  numberOfMessage(position: number, length: number): number {
    return (position % this.stream.period) * PER_POSITION + length;
  }

  targetFor(count: number): Chunk {
    const { shape } = this.stream;
    const part = this.stream.part(this.#planes, 0, count);
    // A part of a plain array is a copy.
    if (shape.element === "any") this.#filled = planesOf(shape, part);
    return part;
  }

  /** Insists that some planes, the target unless others are given, start with these frames. */
  expectFrames(due: readonly Stretch[], planes = this.#filled): void {
    let done = 0;
    for (const { first, count } of due) {
      // What a delay gives before its first input has come through is not in the stream.
      const same = first < 0 ? count : this.#matching(planes, done, first, count);
      if (same < count) {
        const { shape } = this.stream;
        const total = due.reduce((sum, stretch) => sum + stretch.count, 0);
        const chunk = this.stream.part(planes, 0, total);
        const actual = showFrames(total, (index) => frameAt(shape, chunk, index), done + same);
        const where = total > 8 && done + same > 0 ? ` at frame ${done + same}` : "";
        throw new WrongResult(actual + where, this.showFrames(due, done + same));
      }
      done += count;
    }
  }

  startsWith(first: number, count: number, isSingle: boolean): boolean {
    return first >= 0 && this.#matching(isSingle ? this.#planes : this.#filled, 0, first, count) === count;
  }

  /** Whether the target holds this one frame, or this message of `length` bytes. */
  holds(number: number, length?: number): boolean {
    if (length === undefined) return number < 0 || this.#matching(this.#planes, 0, number, 1) === 1;
    const position = Math.floor(number / PER_POSITION);
    return length === lengthOfMessage(number) && this.#matching(this.#planes, 0, position, length) === length;
  }

  /** Fills or checks a slice that starts at `position`, but only the frames at each multiple of `every`. */
  visitSparsely(slice: Chunk, position: number, most: number, every: number, isPut: boolean): number {
    const { stream } = this;
    const { shape } = stream;
    const count = Math.min(framesIn(shape, slice), most);
    const planes = planesOf(shape, slice);
    for (let frame = Math.ceil(position / every) * every - position; frame < count; frame += every) {
      const start = stream.indexOf(position + frame);
      for (let plane = 0; plane < planes.length; plane++) {
        for (let sample = 0; sample < stream.stride; sample++) {
          const due = stream.planes[plane][start + sample];
          if (isPut) planes[plane][frame * stream.stride + sample] = due;
          else if (planes[plane][frame * stream.stride + sample] !== due) {
            const actual = `${showFrame(frameAt(shape, slice, frame))} at frame ${frame} of a slice`;
            throw new WrongResult(actual, this.showFrame(position + frame));
          }
        }
      }
    }
    return count;
  }

  showFrame(number: number): string {
    return showFrame(this.#samplesOf(number));
  }

  showMessage(number: number): string {
    return showMessage(this.stream.chunk(Math.floor(number / PER_POSITION), lengthOfMessage(number)) as Uint8Array);
  }

  showFrames(due: readonly Stretch[], focus = 0): string {
    const numbers = due.flatMap(({ first, count }) =>
      Array.from({ length: count }, (_, index) => (first < 0 ? first : first + index)),
    );
    return showFrames(numbers.length, (index) => this.#samplesOf(numbers[index]), focus);
  }

  #samplesOf(number: number): unknown[] {
    const { stream } = this;
    return Array.from({ length: stream.shape.channels }, (_, at) => (number < 0 ? 0 : stream.sampleAt(number, at)));
  }

  #matching(planes: readonly Plane[], at: number, position: number, count: number): number {
    const { stream } = this;
    const samples = count * stream.stride;
    if (samples < LONG || typeof Buffer !== "function") return stream.matching(planes, at, position, count);
    const isSame = (plane: Plane, index: number): boolean =>
      ArrayBuffer.isView(plane) &&
      Buffer.compare(
        bytesOf(plane, at * stream.stride, samples),
        bytesOf(stream.planes[index], stream.indexOf(position), samples),
      ) === 0;
    return planes.every(isSame) ? count : stream.matching(planes, at, position, count);
  }
}
