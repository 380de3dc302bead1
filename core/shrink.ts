import type { Subject } from "../spec/subject.js";
import type { Scenario } from "./scenario.js";
import { isSmaller, smallerScenarios } from "./smaller.js";

export interface ShrinkOptions<S> {
  /** The most scenarios to try. A bound on work, and not on time, gives the same result on any machine. */
  mostTries(best: S): number;
  /** The ring stays as it is, and only the calls change. */
  readonly keepsSize?: boolean;
  /** Smaller scenarios that only this stage knows of. They come first, and are taken to be smaller. */
  more?(best: S): Iterable<S>;
  /** Whether the stage can play a scenario. */
  isValid?(scenario: S): boolean;
}

/**
 * Looks for the smallest scenario that still fails. The stage plays them, in whatever way it has to:
 *
 * @example
 * const shrinker = new Shrinker(ring, failing, { mostTries: () => 400 });
 * for (const candidate of shrinker.candidates()) if (await fails(candidate)) shrinker.accept(candidate);
 * return shrinker.best;
 */
export class Shrinker<S extends Scenario> {
  readonly #tried = new Set<string>();

  constructor(
    private readonly ring: Subject,
    public best: S,
    private readonly options: ShrinkOptions<S>,
  ) {}

  /** Says that a candidate, or a scenario that was cut from one, fails in the same way. */
  accept(scenario: S): void {
    this.best = scenario;
  }

  /** Each is new, and smaller than the best so far. They end when none of those is left to try. */
  *candidates(): Generator<S> {
    for (let from: S | undefined; from !== this.best; ) {
      from = this.best;
      for (const candidate of this.#smallerThan(from)) {
        if (this.#tried.size >= this.options.mostTries(from)) return;
        const key = JSON.stringify(candidate, (_, value) => (typeof value === "bigint" ? String(value) : value));
        if (this.#tried.has(key) || this.options.isValid?.(candidate) === false) continue;
        this.#tried.add(key);
        yield candidate;
        if (this.best !== from) break;
      }
    }
  }

  *#smallerThan(from: S): Iterable<S> {
    yield* this.options.more?.(from) ?? [];
    for (const candidate of smallerScenarios(this.ring, from, this.options.keepsSize)) {
      if (isSmaller(candidate, from)) yield candidate;
    }
  }
}
