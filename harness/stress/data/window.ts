import type { Chunk, Lane, Shape } from "../../../spec/chunks.js";
import type { NumericArray } from "../../../spec/elements.js";

/** The largest offset that is passed to a ring with `ranges`. */
export const MAX_OFFSET = 3;

/** Part of a typed array, laid out as the chunks that a ring takes. */
export class Window {
  /** How many arrays a chunk has. */
  readonly lanes: number;
  /** How many samples a frame has in each. */
  readonly width: number;
  readonly #isPlanar: boolean;
  readonly #stride: number;
  readonly #chunks: (Chunk | undefined)[];

  constructor(
    { layout, channels }: Shape,
    readonly samples: NumericArray,
    readonly start: number,
    /** The most frames that it holds. */
    readonly frames: number,
  ) {
    this.#isPlanar = layout === "planar";
    this.lanes = this.#isPlanar ? channels : 1;
    this.width = channels / this.lanes;
    this.#stride = frames * this.width;
    this.#chunks = new Array<undefined>(frames + 1).fill(undefined);
  }

  /** Where a frame starts in `samples`. */
  indexOf(lane: number, frame: number): number {
    return this.start + lane * this.#stride + frame * this.width;
  }

  /** The first `frames` frames. Views are kept, since making one costs more than a ring's call. */
  chunk(frames: number): Chunk {
    return (this.#chunks[frames] ??= this.#view(frames));
  }

  /** Copies the start of a ring's chunk to `frame`, or the other way, and returns how many frames: `most` or fewer. */
  copy(direction: "in" | "out", chunk: Chunk, frame: number, most: number): number {
    const samples: Lane = this.samples;
    const lanes = (this.#isPlanar ? chunk : [chunk]) as Lane[];
    const frames = Math.max(0, Math.min(most, Math.floor(lanes[0].length / this.width)));
    for (let lane = 0; lane < this.lanes; lane++) {
      const theirs = lanes[lane];
      const start = this.indexOf(lane, frame);
      const length = frames * this.width;
      if (direction === "in") for (let index = 0; index < length; index++) samples[start + index] = theirs[index];
      else for (let index = 0; index < length; index++) theirs[index] = samples[start + index];
    }
    return frames;
  }

  /** A copy in plain arrays, as a ring of `any` takes. */
  plain(frames: number): Chunk {
    const chunk = this.chunk(frames);
    return this.#isPlanar ? (chunk as Lane[]).map((lane) => Array.from(lane)) : Array.from(chunk as Lane);
  }

  #view(frames: number): Chunk {
    const lanes = Array.from({ length: this.lanes }, (_, lane) =>
      this.samples.subarray(this.indexOf(lane, 0), this.indexOf(lane, frames)),
    );
    return this.#isPlanar ? lanes : lanes[0];
  }
}
