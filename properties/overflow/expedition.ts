import type { Effort, StageContext } from "../../spec/stage.js";
import { Climb } from "./climb.js";
import type { FlowSource } from "./flow/source.js";
import { constantsIn } from "./landmarks.js";
import { LONGEST_LIMIT_MS, OutOfTime, troubleIn } from "./run.js";
import { Insider } from "./state/insider.js";
import { Surveyor } from "./state/snapshot.js";
import { Watcher } from "./state/study.js";
import type { Stream } from "./stream.js";
import { exactly, unitOf } from "./wording.js";

const CROSSINGS: Readonly<Record<Effort, number>> = { quick: 4, default: 12, thorough: 120 };
const SPARE_MS: Readonly<Record<Effort, number>> = { quick: 100, default: 1000, thorough: Infinity };
/** One of each manner that a climb has. */
const FEWEST_CROSSINGS = 3;
/** A crossing of a ring that holds more than this moves so much data that it gets fewer. */
const LARGE = 4096;
const PROGRESS_EVERY_MS = 200;

/** The ring misbehaved while it was being watched. */
class Unwatchable extends Error {}

/** The clock and the instruments of one run of the stage. */
export class Expedition {
  /** What to tell the user is going on. */
  doing = "starting";
  readonly #deadline: number;
  readonly #insider = new Insider();
  readonly #surveyor: Surveyor;
  readonly #constants: readonly bigint[];
  #lastProgress = 0;

  constructor(readonly context: StageContext) {
    this.#deadline = performance.now() + context.seconds * 1000;
    this.#surveyor = new Surveyor(this.#insider, context.source.code);
    this.#constants = constantsIn(context.source.code);
  }

  get msLeft(): number {
    return this.#deadline - performance.now();
  }

  /** How long a stream may take that is only a second opinion. */
  get spareMs(): number {
    return Math.min(SPARE_MS[this.context.effort], this.msLeft / 2);
  }

  /** Gives a sign of life, and throws `OutOfTime` once the budget is spent. */
  readonly tick = (): void => {
    if (this.msLeft <= 0) throw new OutOfTime();
    if (performance.now() - this.#lastProgress < PROGRESS_EVERY_MS) return;
    this.#lastProgress = performance.now();
    this.context.progress(this.doing);
  };

  /** Finds the counters of rings of one size, ready to be moved. Undefined if a ring misbehaved meanwhile. */
  prepareClimb(source: FlowSource): Climb | undefined {
    const watcher = new Watcher(this.#surveyor, (flow, frames, times) => {
      this.tick();
      const advance = (): void => {
        for (let time = 0; time < times; time++) flow.advance(frames);
      };
      if (troubleIn(advance, LONGEST_LIMIT_MS / 2).length > 0) throw new Unwatchable();
    });
    const { seed, effort } = this.context;
    const crossings = Math.max(FEWEST_CROSSINGS, CROSSINGS[effort] / (source.holds > LARGE ? 4 : 1));
    const options = { surveyor: this.#surveyor, constants: this.#constants, seed, crossings };
    try {
      return new Climb(source, watcher.study(source), { ...options, tick: this.tick });
    } catch (error) {
      if (error instanceof Unwatchable) return undefined;
      throw error;
    }
  }

  /**
   * Streams until past `frames`, a failure, or the end of the budget.
   *
   * @param patienceMs Give up once it is clear that it would take longer than this.
   */
  pursue(stream: Stream, frames: number, patienceMs = Infinity): void {
    const began = performance.now();
    for (let stretch = 0; !stream.slip && !stream.hasPassed(frames) && this.msLeft > 0; stretch++) {
      // The first stretches are slow, while the code is compiled.
      if (stretch >= 3 && performance.now() - began + stream.msToPass(frames) > patienceMs) return;
      this.context.progress(`streamed ${exactly(stream.position)} ${unitOf(this.context.ring)}`);
      stream.runTowards(frames);
    }
  }

  close(): void {
    this.#insider.close();
  }
}
