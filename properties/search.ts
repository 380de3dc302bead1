import fc from "fast-check";
import type { ClauseId } from "../spec/clauses.js";
import { counted } from "../spec/phrases.js";
import { Random } from "../spec/random.js";
import { inShard, type StageContext } from "../spec/stage.js";
import { Blamer, HARMLESS, type Verdict } from "./blame/blame.js";
import type { Feature } from "./blame/features.js";
import { type Origin, Shrinker } from "./blame/shrink.js";
import type { Run } from "./calls.js";
import { findingOf } from "./explain/finding.js";
import { messageTours } from "./plan/message-tours.js";
import { randomRuns } from "./plan/random.js";
import { everySequence } from "./plan/sequences.js";
import { leastHeld } from "./plan/sizes.js";
import { episodeSweeps } from "./plan/states.js";
import { byEffort, runOf, type Sweep, thinned } from "./plan/sweep.js";
import { tours } from "./plan/tours.js";
import type { Failure } from "./playback.js";
import { OutOfTime, Runner } from "./runner.js";

/** How many runs are worked out at a time. */
const BATCH = 50;
/** A sweep is given up once this many of its runs have ended at a fault that is already known. */
const MOST_ECHOES = 6;
/** Above this capacity, one is enough. */
const LARGE = 1100;
const PROGRESS_MS = 100;

/** Looks for each of a ring's faults, and reports them as they are found. */
export class Search {
  readonly runner: Runner;
  /** The clauses that it has reported broken. */
  readonly broken = new Set<ClauseId>();
  /** For each clause that could not be tried in full, the broken one that was in the way. */
  readonly blocked = new Map<ClauseId, ClauseId>();
  /** A broken clause that ended runs early or left features out of them, for want of a way round it. */
  obstacle: ClauseId | undefined;
  /** What was being tried when the time ran out. */
  unfinished: string | undefined;
  readonly #blamer: Blamer;
  /** The clause under which plain writes and reads were found wrong. */
  #plainFault: ClauseId | undefined;
  #doing = "";
  #echoes = 0;
  #nextProgress = 0;

  constructor(
    private readonly context: StageContext,
    private readonly deadline: number,
  ) {
    this.runner = new Runner(context.ring, () => this.#keepTime());
    this.#blamer = new Blamer(this.runner);
  }

  async run(): Promise<void> {
    const { ring, effort } = this.context;
    const [first, ...others] = (ring.layout === "messages" ? messageTours : tours)(ring, effort);
    try {
      for (const sweep of [first, ...episodeSweeps(ring, effort), everySequence(ring, effort), ...others]) {
        await this.#sweep(sweep);
      }
      await this.#searchAtRandom();
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      this.unfinished = this.#doing;
    }
  }

  /** The run without the features that were found broken. */
  stripped(run: Run): Run {
    return this.#blamer.stripped(run);
  }

  #keepTime(): void {
    const now = performance.now();
    if (now > this.deadline) throw new OutOfTime();
    if (now < this.#nextProgress) return;
    this.#nextProgress = now + PROGRESS_MS;
    this.context.progress(`${this.#doing}, ${counted(this.runner.runs, "run")}`);
  }

  #begin(name: string): void {
    this.#doing = name;
    this.#echoes = 0;
  }

  /** Each hang costs a second to be sure of, so one that cannot be left out ends the search. */
  get #isStuck(): boolean {
    return this.#echoes >= MOST_ECHOES || this.obstacle === "call.returns";
  }

  async #sweep({ name, sketches }: Sweep): Promise<void> {
    const { ring, shard, effort } = this.context;
    const affordable = thinned(ring, sketches, byEffort(effort, 20_000, 120_000, 2_000_000));
    const mine = affordable.filter((_, index) => inShard(shard, index));
    this.#begin(name);
    for (let start = 0; start < mine.length && !this.#isStuck; start += BATCH) {
      await this.#tryRuns(mine.slice(start, start + BATCH).map((sketch) => runOf(ring, sketch)));
    }
  }

  async #searchAtRandom(): Promise<void> {
    const { ring, shard, effort } = this.context;
    const arbitrary = randomRuns(ring);
    const batches = byEffort(effort, 1, 8, 400);
    const numRuns = Math.max(2, Math.min(BATCH, Math.floor(12_800 / leastHeld(ring))));
    this.#begin("random runs");
    for (let batch = 0; batch < batches && !this.#isStuck; batch++) {
      if (!inShard(shard, batch)) continue;
      const seed = new Random(this.context.seed, batch).below(2 ** 31);
      await this.#tryRuns(fc.sample(arbitrary, { seed, numRuns }), (index) => ({ arbitrary, seed, index }));
    }
  }

  /** A run that shows a new fault is tried again without it, since it may hold another. */
  async #tryRuns(planned: readonly Run[], originOf?: (index: number) => Origin): Promise<void> {
    let runs = planned.map((run) => this.stripped(run));
    for (let from = 0; !this.#isStuck; ) {
      const found = await this.runner.firstFailing(runs, from);
      if (!found) return;
      const hasWayRound = await this.#judge(found.failure, originOf?.(found.index));
      if (hasWayRound) runs = planned.map((run) => this.stripped(run));
      from = found.index + (hasWayRound ? 0 : 1);
    }
  }

  /** Reports a failure if it is news. Says whether runs from now on leave out what led to it. */
  async #judge(failure: Failure, origin?: Origin): Promise<boolean> {
    const verdict = await this.#verdictOn(failure, origin);
    const { clause, cause } = verdict;
    if (this.#isNews(verdict)) {
      this.broken.add(clause);
      this.context.report(findingOf(this.context, verdict));
    }
    if (cause && this.#ban(cause, clause)) return true;
    if (!cause && HARMLESS.includes(clause) && !this.runner.ignored.has(clause)) {
      this.runner.ignored.add(clause);
      return true;
    }
    if (!cause && verdict.failure.session) this.#plainFault ??= clause;
    this.obstacle = failure.departure.isHang ? "call.returns" : (this.obstacle ?? this.#plainFault ?? clause);
    this.#echoes += failure.run.capacity > LARGE ? MOST_ECHOES : 1;
    return false;
  }

  /** Once plain writes and reads are wrong, any other way in which they go wrong may be the same fault. */
  #isNews({ clause, cause }: Verdict): boolean {
    return !this.broken.has(clause) && (cause !== undefined || HARMLESS.includes(clause) || !this.#plainFault);
  }

  /** Blames a failure, and shrinks it if it is news. */
  async #verdictOn(failure: Failure, origin?: Origin): Promise<Verdict> {
    const { runner } = this;
    const atFaceValue = { clause: failure.departure.clause, failure };
    runner.isHasty = failure.departure.isHang === true;
    try {
      const verdict = await this.#blamer.blame(failure);
      if (!this.#isNews(verdict)) return verdict;
      const shrunk = await new Shrinker(runner, this.#blamer, verdict).shrink(origin);
      return !runner.isHasty || (await runner.confirms(shrunk.failure))
        ? shrunk
        : { ...atFaceValue, cause: verdict.cause };
    } catch (error) {
      // With no time to find its cause, a failure is still a failure.
      if (error instanceof OutOfTime && this.broken.size === 0) return atFaceValue;
      throw error;
    } finally {
      runner.isHasty = false;
    }
  }

  /** Leaves a feature out from now on; or, if it is out already, those that were found to depend on it. */
  #ban(cause: Feature, clause: ClauseId): boolean {
    const { banned, features } = this.#blamer;
    const dependents = features.filter((feature) => feature.restsOn === cause.clauses[0] && !banned.has(feature));
    // What rests on slices or ranges cannot be tried without them. What rests on `available` can.
    const goTogether = cause.clauses[0] === "available.exact" ? [] : dependents;
    const newly = banned.has(cause) ? dependents : [cause, ...goTogether];
    for (const feature of newly) {
      banned.add(feature);
      for (const each of feature.clauses) this.blocked.set(each, clause);
    }
    return newly.length > 0;
  }
}
