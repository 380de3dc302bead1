import { allocateChunk, planesOf } from "../../spec/chunks.js";
import type { Plane } from "../../spec/layouts.js";
import { showValue } from "../../spec/phrases.js";
import { type ChunkCycle, WrongData } from "./pattern.js";
import type { Read, ReadTarget } from "./transfers.js";

function wrongSample(actual: unknown, expected: unknown): WrongData {
  return new WrongData(`${showValue(actual)} came out where ${showValue(expected)} was due`);
}

/** Reads the cycle, and throws at the first sample that is not the one due. It allocates nothing. */
export class Receiver {
  /**
   * Comparing every sample takes longer than a good ring takes to move it. So while the clock runs, two samples of each
   * read are compared, in each plane: the last, and one that moves along.
   */
  comparesAll = true;
  readonly #read: Read;
  readonly #targets: ReadTarget[];
  /** A cycle and one chunk more, so that no read straddles its end. */
  readonly #expected: Plane[];
  readonly #period: number;
  readonly #samplesPerFrame: number;
  #index = 0;
  #position = 0;
  #probe = 0;

  constructor(read: Read, { sizes, stream }: ChunkCycle) {
    const { shape } = stream;
    this.#read = read;
    this.#targets = (sizes.every((size) => size === sizes[0]) ? [sizes[0]] : sizes).map((frames) => {
      const chunk = allocateChunk(shape, frames);
      return { chunk, planes: planesOf(shape, chunk), frames };
    });
    this.#expected = stream.planes;
    this.#period = stream.period;
    this.#samplesPerFrame = stream.stride;
  }

  /** One call to the ring. Returns how many frames it gave. */
  attempt(): number {
    const target = this.#targets[this.#index];
    const given = this.#read(target);
    if (given === 0) return 0;
    if (!(given > 0 && given <= target.frames)) {
      throw new WrongData(`a read of ${target.frames} returned ${showValue(given)}`);
    }
    if (this.comparesAll) this.#compareAll(target.planes, given * this.#samplesPerFrame);
    else this.#compareTwo(target.planes, given * this.#samplesPerFrame);
    this.#advance(given);
    return given;
  }

  attemptMany(attempts: number): number {
    let frames = 0;
    for (let attempt = 0; attempt < attempts; attempt++) frames += this.attempt();
    return frames;
  }

  /** Takes one read without comparing it: a delay line starts with silence. */
  passOver(): number {
    const given = this.#read(this.#targets[this.#index]);
    this.#advance(given);
    return given;
  }

  /** Expects everything this many frames later. */
  delayBy(frames: number): void {
    this.#position = (this.#position + this.#period - (frames % this.#period)) % this.#period;
  }

  #advance(frames: number): void {
    const position = this.#position + frames;
    this.#position = position >= this.#period ? position - this.#period : position;
    this.#index = this.#index + 1 === this.#targets.length ? 0 : this.#index + 1;
  }

  #compareAll(planes: Plane[], samples: number): void {
    const start = this.#position * this.#samplesPerFrame;
    for (let plane = 0; plane < planes.length; plane++) {
      const actual = planes[plane];
      const expected = this.#expected[plane];
      for (let at = 0; at < samples; at++) {
        if (actual[at] !== expected[start + at]) throw wrongSample(actual[at], expected[start + at]);
      }
    }
  }

  #compareTwo(planes: Plane[], samples: number): void {
    const start = this.#position * this.#samplesPerFrame;
    const last = samples - 1;
    const probe = this.#probe < last ? this.#probe + 1 : 0;
    this.#probe = probe;
    for (let plane = 0; plane < planes.length; plane++) {
      const actual = planes[plane];
      const expected = this.#expected[plane];
      if (actual[last] !== expected[start + last] || actual[probe] !== expected[start + probe]) {
        this.#compareAll(planes, samples);
      }
    }
  }
}
