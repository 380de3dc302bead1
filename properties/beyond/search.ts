import fc from "fast-check";
import type { ClauseId } from "../../spec/clauses.js";
import { scramble } from "../../spec/random.js";
import { inShard, type StageContext } from "../../spec/stage.js";
import { type Blame, blame } from "./blame.js";
import { type Batch, batchesFor } from "./generate.js";
import type { CallKind } from "./kind.js";
import type { Failure, Player } from "./player.js";
import type { Run } from "./run.js";
import { shrink } from "./shrink.js";

export interface Found {
  readonly failure: Failure;
  /** Absent if the ring fails as a plain queue. */
  readonly blame: Blame | undefined;
}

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
    const { ring, effort, shard, seed } = this.context;
    const scripted = this.kinds.flatMap((kind) => kind.scripted?.(ring, effort) ?? []);
    const random = batchesFor(ring, this.kinds, effort).map(
      (batch, index) => () => this.#tryBatch(batch, scramble(seed) + index),
    );
    const directed = scripted.map((run) => () => this.#try(run));
    // The scripts of a queue rely on what its random runs check. For a delay it is the other way round.
    const pieces = ring.delay ? [...directed, ...random] : [...random, ...directed];
    for (const piece of pieces.filter((_, index) => inShard(shard, index))) {
      const found = piece();
      if (!found) continue;
      this.context.progress("shrinking a failure");
      const failure = shrink(this.player, found);
      return { failure, blame: blame(this.player, failure) };
    }
    return undefined;
  }

  #isNew(failure: Failure | undefined): failure is Failure {
    return failure !== undefined && !(failure.clause && this.player.broken.has(failure.clause));
  }

  #try(run: Run): Failure | undefined {
    this.isCutShort ||= performance.now() > this.deadline;
    if (this.isCutShort) return undefined;
    if (this.runs++ % 16 === 0) this.context.progress("calls beyond a queue");
    const { failure, tried } = this.player.play(run);
    for (const clause of tried) this.tallies.set(clause, (this.tallies.get(clause) ?? 0) + 1);
    return this.#isNew(failure) ? failure : undefined;
  }

  #tryBatch({ runs, count }: Batch, seed: number): Failure | undefined {
    for (const run of fc.sample(runs, { seed, numRuns: count })) {
      const failure = this.#try(run);
      if (failure) return failure;
    }
    return undefined;
  }
}
