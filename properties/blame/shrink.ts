import fc from "fast-check";
import type { Run } from "../calls.js";
import { OutOfTime, type Runner } from "../runner.js";
import type { Blamer, Verdict } from "./blame.js";
import { isSmaller, smallerRuns } from "./smaller.js";

/** Where a random run came from, for fast-check to make it again. */
export interface Origin {
  readonly arbitrary: fc.Arbitrary<Run>;
  readonly seed: number;
  readonly index: number;
}

/** Bounds on the work, which keep the result the same on a slow machine and a fast one. */
const MOST_GENERATED = 300;
const MOST_TRIED = 6000;
const MOST_SAMPLES = 6_000_000;
const BATCH = 24;

/** Makes a failure as small as it will go, with the same clause and the same cause. */
export class Shrinker {
  #best: Verdict;
  readonly #tried = new Set<string>();

  constructor(
    private readonly runner: Runner,
    private readonly blamer: Blamer,
    verdict: Verdict,
  ) {
    this.#best = verdict;
  }

  /** When the time runs out, it gives the smallest so far. */
  async shrink(origin?: Origin): Promise<Verdict> {
    try {
      if (origin) await this.#shrinkGenerated(origin);
      while (await this.#findSmaller());
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
    }
    return this.#best;
  }

  /** fast-check shrinks what a call is aimed at, so a write of exactly the room stays so in a smaller ring. */
  async #shrinkGenerated({ arbitrary, seed, index }: Origin): Promise<void> {
    let tries = 0;
    let stopped: unknown;
    const holds = async (run: Run): Promise<boolean> => {
      if (stopped || tries++ >= MOST_GENERATED) return true;
      try {
        return !(await this.#firstAlike([this.blamer.stripped(run)], false));
      } catch (error) {
        stopped = error;
        return true;
      }
    };
    await fc.check(fc.asyncProperty(arbitrary, holds), { seed, path: String(index), numRuns: 1 });
    if (stopped) throw stopped;
  }

  async #findSmaller(): Promise<boolean> {
    const { run } = this.#best.failure;
    let batch: Run[] = [];
    for (const candidate of smallerRuns(this.runner.ring, run)) {
      if (this.#tried.size >= Math.min(MOST_TRIED, MOST_SAMPLES / (run.capacity * (run.channels ?? 1)))) break;
      if (!isSmaller(candidate, run) || this.#tried.has(JSON.stringify(candidate))) continue;
      if (batch.push(candidate) < BATCH) continue;
      if (await this.#firstAlike(batch, true)) return true;
      batch = [];
    }
    return this.#firstAlike(batch, true);
  }

  /** Whether one of the runs fails in the same way. It becomes the best if it is smaller. */
  async #firstAlike(runs: readonly Run[], mustBeSmaller: boolean): Promise<boolean> {
    for (let from = 0; from < runs.length; ) {
      const found = await this.runner.firstFailing(runs, from);
      const end = found ? found.index + 1 : runs.length;
      for (const run of runs.slice(from, end)) this.#tried.add(JSON.stringify(run));
      from = end;
      const verdict = found && (await this.blamer.blame(found.failure));
      if (!verdict || verdict.clause !== this.#best.clause || verdict.cause !== this.#best.cause) continue;
      const isBest = isSmaller(verdict.failure.run, this.#best.failure.run);
      if (isBest) this.#best = verdict;
      if (isBest || !mustBeSmaller) return true;
    }
    return false;
  }
}
