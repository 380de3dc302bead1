import { Random } from "../../spec/random.js";
import type { Flow } from "./flow/flow.js";
import { improvise } from "./flow/improvise.js";
import type { FlowSource } from "./flow/source.js";
import { BOUNDARIES } from "./landmarks.js";
import { LONGEST_LIMIT_MS, type Slip, slipOf, troubleIn } from "./run.js";

/** How long to run between looks at the clock. */
const STRETCH_MS = 40;
/** The calls round each boundary are always the same, so that where a stream failed is all that a replay needs. */
const SEED = 1;

/** One ring that data really streams through. */
export class Stream {
  slip: Slip | undefined;
  readonly flow: Flow;
  /** The most frames that it moves at a time. */
  readonly longestLeg: number;
  /** In frames, whether the ring counts those or samples. */
  readonly #boundaries: number[];
  #spentMs = 0;

  constructor(readonly source: FlowSource) {
    const { holds, size } = source;
    this.flow = source.open();
    const isBulk = this.flow.puts[0] !== "push" && this.flow.takes[0] !== "pop";
    this.longestLeg = isBulk ? Math.min(64 * holds, 2 ** 22 + holds) : 2 ** 17;
    const places = BOUNDARIES.flatMap((boundary) => [Math.floor(Number(boundary) / size.channels), Number(boundary)]);
    this.#boundaries = [...new Set(places)].sort((one, other) => one - other);
  }

  /** How many frames have gone in. */
  get position(): number {
    return this.flow.written;
  }

  /** Whether it is so far past `frames` that what was in flight there has come out. */
  hasPassed(frames: number): boolean {
    return this.position >= this.#clearOf(frames);
  }

  /** How much longer it would take to pass `frames`, at its pace so far. */
  msToPass(frames: number): number {
    return (this.#spentMs / this.position) * (this.#clearOf(frames) - this.position);
  }

  /** Streams for a moment, but no further than it takes to pass `frames`. */
  runTowards(frames: number): void {
    const began = performance.now();
    const trouble = troubleIn(() => {
      while (!this.hasPassed(frames) && performance.now() - began < STRETCH_MS) this.#step();
    }, LONGEST_LIMIT_MS);
    this.#spentMs += performance.now() - began;
    if (trouble.length > 0) this.slip = slipOf(this.flow, trouble[0], 0n);
  }

  #clearOf(frames: number): number {
    return frames + 3 * this.source.holds;
  }

  #step(): void {
    const { flow } = this;
    const { holds } = this.source;
    const boundary = this.#boundaries.find((frames) => frames > flow.written) ?? Infinity;
    const distance = boundary - flow.written;
    // Legs start short, so that a stream which need not go far does not.
    const leg = Math.min(this.longestLeg, holds + Math.ceil(flow.written / 8));
    if (distance > 2 * holds) return flow.hurry(Math.min(leg, distance - 2 * holds));
    flow.trace = [];
    improvise(flow, new Random(SEED), { boundary, end: boundary + 2 * holds, staysFull: true });
    flow.trace = undefined;
  }
}
