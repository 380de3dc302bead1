import type { CallArguments } from "../../core/caller.js";
import type { Samples, WrongSample } from "../../core/data/values.js";
import { allocatePlane, type Chunk, type Plane, type Shape } from "../../spec/chunks.js";
import { layoutOf } from "../../spec/layouts.js";
import { callOf, countOf, type Op } from "../../spec/op.js";

/** How many elements follow a view in its buffer. */
const AFTER_VIEW = 2;

/** An element of a `CallersArray` that does not hold what it should. Its frame is negative before the range. */
export interface Difference extends WrongSample {
  /** Which of the buffers, and where in it. */
  readonly plane: number;
  readonly index: number;
}

/** The source or target of one call, with filler all round the frames that the call is about. */
export class CallersArray {
  /** What the ring is given. */
  readonly chunk: Chunk;
  /** The whole buffers, one for each plane. */
  readonly buffers: readonly Plane[];
  /** The elements in each plane of `chunk`. */
  readonly length: number;
  readonly shape: Shape;
  readonly #perFrame: number;
  readonly #bufferLengths: readonly number[];

  constructor(
    ringShape: Shape,
    private readonly samples: Samples,
    private readonly op: Op,
    readonly count: number,
  ) {
    // One frame is a single plane, whatever the layout.
    const isOneFrame = callOf(op).carrier === "value" && layoutOf(ringShape).isList;
    const shape: Shape = isOneFrame ? { ...ringShape, layout: "interleaved" } : ringShape;
    const layout = layoutOf(shape);
    this.shape = shape;
    this.#perFrame = layout.width(shape.channels);
    this.length = ((op.offset ?? 0) + count + (op.after ?? 0)) * this.#perFrame;
    const buffers: Plane[] = [];
    const planes: Plane[] = [];
    for (let plane = 0; plane < layout.planes(shape.channels); plane++) {
      const start = this.viewStart(plane);
      const buffer = allocatePlane(shape.element, start + this.length + (this.isView ? AFTER_VIEW : 0));
      buffers.push(buffer);
      planes.push(this.isView ? (buffer as Uint8Array).subarray(start, start + this.length) : buffer);
    }
    this.buffers = buffers;
    this.#bufferLengths = buffers.map((buffer) => buffer.length);
    this.chunk = layout.chunkOf(planes);
  }

  get filler(): unknown {
    return callOf(this.op).effect === "take" ? this.samples.targetFiller : this.samples.sourceFiller;
  }

  get isView(): boolean {
    return this.op.view !== undefined && this.shape.element !== "any";
  }

  /** Each plane starts one element further in than the last, so that their alignments differ. */
  viewStart(plane: number): number {
    return this.isView ? (this.op.view as number) + plane : 0;
  }

  /** Puts these frames at the start of the range, and filler everywhere else. */
  load(frames: readonly number[]): this {
    const perFrame = this.#perFrame;
    for (let plane = 0; plane < this.buffers.length; plane++) {
      const buffer = this.buffers[plane];
      if (frames.length * perFrame < buffer.length) (buffer as unknown[]).fill(this.filler);
      let index = this.#rangeStart(plane);
      for (let frame = 0; frame < frames.length; frame++) {
        for (let part = 0; part < perFrame; part++) buffer[index++] = this.samples.sample(frames[frame], plane + part);
      }
    }
    return this;
  }

  /** The first sample at the start of the range that is not that of these frames. */
  differenceFrom(
    frames: readonly number[],
    isExcused?: (frame: number, actual: unknown) => boolean,
  ): Difference | undefined {
    const perFrame = this.#perFrame;
    for (let plane = 0; plane < this.buffers.length; plane++) {
      const buffer = this.buffers[plane];
      let index = this.#rangeStart(plane);
      for (let frame = 0; frame < frames.length; frame++) {
        for (let part = 0; part < perFrame; part++, index++) {
          const expected = this.samples.sample(frames[frame], plane + part);
          if (!Object.is(buffer[index], expected) && !isExcused?.(frames[frame], buffer[index]))
            return this.#difference(plane, index, expected);
        }
      }
    }
    return undefined;
  }

  /** The first sample from this frame to the end of the range that is not zero. */
  unpadded(from: number): Difference | undefined {
    const { zero } = this.samples;
    for (const [plane, buffer] of this.buffers.entries()) {
      const start = this.#rangeStart(plane);
      for (let index = start + from * this.#perFrame; index < start + this.count * this.#perFrame; index++) {
        if (buffer[index] !== zero && buffer[index] !== undefined) return this.#difference(plane, index, zero);
      }
    }
    return undefined;
  }

  /** The first element that was changed, or added to a plain array, outside the first `frames` of the range. */
  touchedOutside(frames: number): Difference | undefined {
    const { filler } = this;
    for (let plane = 0; plane < this.buffers.length; plane++) {
      const buffer = this.buffers[plane];
      const start = this.#rangeStart(plane);
      const length = this.#bufferLengths[plane];
      for (let index = 0; index < start; index++) {
        if (buffer[index] !== filler) return this.#difference(plane, index, filler);
      }
      for (let index = start + frames * this.#perFrame; index < length; index++) {
        if (buffer[index] !== filler) return this.#difference(plane, index, filler);
      }
      if (buffer.length > length) return this.#difference(plane, length, undefined);
    }
    return undefined;
  }

  /** The samples that a frame of the range holds now. */
  frameAt(frame: number): unknown[] {
    return Array.from({ length: this.shape.channels }, (_, channel) => {
      const plane = this.buffers.length > 1 ? channel : 0;
      return this.buffers[plane][this.#rangeStart(plane) + frame * this.#perFrame + channel - plane];
    });
  }

  #rangeStart(plane: number): number {
    return this.viewStart(plane) + (this.op.offset ?? 0) * this.#perFrame;
  }

  #difference(plane: number, index: number, expected: unknown): Difference {
    const within = index - this.#rangeStart(plane);
    const frame = Math.floor(within / this.#perFrame);
    const channel = plane + within - frame * this.#perFrame;
    return { plane, index, expected, actual: this.buffers[plane][index], frame, channel };
  }
}

/** The arguments that follow the array. */
export function rangeOf(op: Op): Pick<CallArguments, "offset" | "count"> {
  return { offset: op.offset, count: op.after === undefined ? undefined : countOf(op) };
}

/** Calls with the same key can use the same array. */
export function reuseKey(op: Op, count: number, { channels }: Shape): string {
  return [op.op, count, op.offset, op.after, op.view, channels].join();
}
