import { allocateLane, type Chunk, type Lane, type Shape } from "../../spec/chunks.js";
import type { Call } from "../calls.js";
import type { Samples } from "../../core/data/values.js";

/** How many elements follow a view in its buffer. */
const AFTER_VIEW = 2;

/** One element of a `CallersArray`: which of its buffers, and where in it. */
export interface Spot {
  readonly lane: number;
  readonly index: number;
}

/** A spot that does not hold what it should. */
export interface Difference extends Spot {
  readonly expected: unknown;
  readonly actual: unknown;
  /** Counted from the start of the range, so negative before it. */
  readonly frame: number;
  readonly channel: number;
}

/** The source or target of one call, with filler all round the frames that the call is about. */
export class CallersArray {
  /** What the ring is given. */
  readonly chunk: Chunk;
  /** The whole buffers, one for each lane. */
  readonly buffers: readonly Lane[];
  /** The elements in each lane of `chunk`. */
  readonly length: number;
  readonly #perFrame: number;
  readonly #bufferLengths: readonly number[];

  constructor(
    readonly shape: Shape,
    private readonly samples: Samples,
    private readonly call: Call,
    readonly count: number,
  ) {
    const isPlanar = shape.layout === "planar";
    this.#perFrame = isPlanar ? 1 : shape.channels;
    this.length = ((call.offset ?? 0) + count + (call.after ?? 0)) * this.#perFrame;
    const buffers: Lane[] = [];
    const lanes: Lane[] = [];
    for (let lane = 0; lane < (isPlanar ? shape.channels : 1); lane++) {
      const start = this.viewStart(lane);
      const buffer = allocateLane(shape.element, start + this.length + (this.isView ? AFTER_VIEW : 0));
      buffers.push(buffer);
      lanes.push(this.isView ? (buffer as Uint8Array).subarray(start, start + this.length) : buffer);
    }
    this.buffers = buffers;
    this.#bufferLengths = buffers.map((buffer) => buffer.length);
    this.chunk = isPlanar ? lanes : lanes[0];
  }

  get filler(): unknown {
    return this.call.op === "read" ? this.samples.targetFiller : this.samples.sourceFiller;
  }

  get isView(): boolean {
    return this.call.view !== undefined && this.shape.element !== "any";
  }

  /** Each lane starts one element further in than the last, so that their alignments differ. */
  viewStart(lane: number): number {
    return this.isView ? (this.call.view as number) + lane : 0;
  }

  /** Puts these frames at the start of the range, and filler everywhere else. */
  load(frames: readonly number[]): this {
    const perFrame = this.#perFrame;
    for (let lane = 0; lane < this.buffers.length; lane++) {
      const buffer = this.buffers[lane];
      if (frames.length * perFrame < buffer.length) (buffer as unknown[]).fill(this.filler);
      let index = this.#rangeStart(lane);
      for (let frame = 0; frame < frames.length; frame++) {
        for (let part = 0; part < perFrame; part++) buffer[index++] = this.samples.sample(frames[frame], lane + part);
      }
    }
    return this;
  }

  /** The first sample at the start of the range that is not that of these frames. */
  differenceFrom(frames: readonly number[]): Difference | undefined {
    const perFrame = this.#perFrame;
    for (let lane = 0; lane < this.buffers.length; lane++) {
      const buffer = this.buffers[lane];
      let index = this.#rangeStart(lane);
      for (let frame = 0; frame < frames.length; frame++) {
        for (let part = 0; part < perFrame; part++, index++) {
          const expected = this.samples.sample(frames[frame], lane + part);
          if (!Object.is(buffer[index], expected)) return this.#difference(lane, index, expected);
        }
      }
    }
    return undefined;
  }

  /** The first sample from this frame to the end of the range that is not zero. */
  unpadded(from: number): Difference | undefined {
    const { zero } = this.samples;
    for (const [lane, buffer] of this.buffers.entries()) {
      const start = this.#rangeStart(lane);
      for (let index = start + from * this.#perFrame; index < start + this.count * this.#perFrame; index++) {
        if (buffer[index] !== zero && buffer[index] !== undefined) return this.#difference(lane, index, zero);
      }
    }
    return undefined;
  }

  /** The first element that was changed, or added to a plain array, outside the first `frames` of the range. */
  touchedOutside(frames: number): Difference | undefined {
    const { filler } = this;
    for (let lane = 0; lane < this.buffers.length; lane++) {
      const buffer = this.buffers[lane];
      const start = this.#rangeStart(lane);
      const length = this.#bufferLengths[lane];
      for (let index = 0; index < start; index++) {
        if (buffer[index] !== filler) return this.#difference(lane, index, filler);
      }
      for (let index = start + frames * this.#perFrame; index < length; index++) {
        if (buffer[index] !== filler) return this.#difference(lane, index, filler);
      }
      if (buffer.length > length) return this.#difference(lane, length, undefined);
    }
    return undefined;
  }

  /** The samples that a frame of the range holds now. */
  frameAt(frame: number): unknown[] {
    return Array.from({ length: this.shape.channels }, (_, channel) => {
      const lane = this.buffers.length > 1 ? channel : 0;
      return this.buffers[lane][this.#rangeStart(lane) + frame * this.#perFrame + channel - lane];
    });
  }

  #rangeStart(lane: number): number {
    return this.viewStart(lane) + (this.call.offset ?? 0) * this.#perFrame;
  }

  #difference(lane: number, index: number, expected: unknown): Difference {
    const within = index - this.#rangeStart(lane);
    const frame = Math.floor(within / this.#perFrame);
    const channel = lane + within - frame * this.#perFrame;
    return { lane, index, expected, actual: this.buffers[lane][index], frame, channel };
  }
}

/** The shape of the array that a call takes: one frame is a single lane, whatever the layout. */
export function shapeFor(shape: Shape, call: Call): Shape {
  return call.op === "push" && shape.layout === "planar" ? { ...shape, layout: "interleaved" } : shape;
}

/** Calls with the same key can use the same array. */
export function reuseKey(call: Call, count: number): string {
  return [call.op, count, call.offset, call.after, call.view].join();
}
