import fc from "fast-check";
import type { ClauseId } from "../../spec/clauses.js";
import { scramble } from "../../spec/random.js";
import { inShard, type StageContext } from "../../spec/stage.js";
import { guarded, TIMED_OUT } from "../../core/guard.js";
import { type Blame, blame } from "./blame.js";
import { batchesFor } from "./generate.js";
import type { CallKind } from "./kind.js";
import { restoreGlobals } from "./pause.js";
import { allowanceMs, type Failure, LIMITS_MS, type Outcome, type Player } from "./player.js";
import type { Run } from "./run.js";
import { shrink } from "./shrink.js";

export interface Found {
  readonly failure: Failure;
  /** Absent if the ring fails as a plain queue. */
  readonly blame: Blame | undefined;
}

/** How long runs follow one another under one guard. */
const STRETCH_MS = 100;

/** One pass through all the work, with the given kinds of call, as far as the first new failure. */
export class Search {
  /** For each clause, how many runs tested it and went right. */
  readonly tallies = new Map<ClauseId, number>();
  runs = 0;
  isCutShort = false;

  constructor(
    private readonly context: StageContext,
    private readonly player: Player,
    private readonly kinds: readonly CallKind[],
    private readonly deadline: number,
  ) {}

  find(): Found | undefined {
    const { ring, effort, shard, seed, progress } = this.context;
    const random = batchesFor(ring, this.kinds, effort).map(
      ({ runs, count }, index) =>
        () =>
          fc.sample(runs, { seed: scramble(seed) + index, numRuns: count }),
    );
    const directed = this.kinds.flatMap(({ scripted }) =>
      scripted ? [() => scripted(ring, effort).map((run) => this.#trimmed(run))] : [],
    );
    // The scripts of a queue rely on what its random runs check. For a delay it is the other way round.
    const pieces = ring.delay ? [...directed, ...random] : [...random, ...directed];
    for (const piece of pieces.filter((_, index) => inShard(shard, index))) {
      const found = this.isCutShort ? undefined : this.#tryAll(piece());
      if (!found) continue;
      const failure = shrink(this.player, found, this.deadline, () => progress("shrinking a failure"));
      return { failure, blame: blame(this.player, failure) };
    }
    return undefined;
  }

  /** A script without the calls that this ring lacks, or that are known to be broken. */
  #trimmed({ size, calls }: Run): Run {
    return { size, calls: calls.filter(({ name }) => this.kinds.some((kind) => kind.name === name)) };
  }

  /** A guard is costly, so one watches many runs. A run that it stops is played again with a guard of its own. */
  #tryAll(runs: readonly Run[]): Failure | undefined {
    const limitMs = STRETCH_MS + LIMITS_MS.first + Math.max(0, ...runs.map(allowanceMs));
    const outcomes: Outcome[] = [];
    const isOpen = (): boolean => outcomes.length < runs.length && !this.#newFailure(outcomes.at(-1));
    const playStretch = (): void => {
      const until = performance.now() + STRETCH_MS;
      do outcomes.push(this.player.playWithin(runs[outcomes.length]));
      while (isOpen() && performance.now() < until);
    };
    while (isOpen()) {
      this.isCutShort = performance.now() >= this.deadline;
      if (this.isCutShort) break;
      this.context.progress("calls beyond a queue");
      if (guarded(playStretch, limitMs) !== TIMED_OUT) continue;
      restoreGlobals();
      if (isOpen()) outcomes.push(this.player.play(runs[outcomes.length]));
    }
    this.runs += outcomes.length;
    for (const clause of outcomes.flatMap(({ tried }) => [...tried]))
      this.tallies.set(clause, (this.tallies.get(clause) ?? 0) + 1);
    return this.#newFailure(outcomes.at(-1));
  }

  #newFailure(outcome: Outcome | undefined): Failure | undefined {
    const failure = outcome?.failure;
    return failure?.clause && this.player.broken.has(failure.clause) ? undefined : failure;
  }
}
