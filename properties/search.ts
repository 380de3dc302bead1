import fc from "fast-check";
import { Deadline } from "../core/deadline.js";
import { OutOfTime } from "../core/guard.js";
import type { Scenario } from "../core/scenario.js";
import type { ClauseId } from "../spec/clauses.js";
import { layoutOf } from "../spec/layouts.js";
import { counted } from "../spec/phrases.js";
import { Random } from "../spec/random.js";
import type { Effort } from "../spec/results.js";
import { inShard, type StageContext } from "../spec/stage.js";
import type { Subject } from "../spec/subject.js";
import { type Blame, Blamer, HARMLESS } from "./blame/blame.js";
import type { Feature } from "./blame/features.js";
import { type RandomOrigin, shrink } from "./blame/shrink.js";
import { findingOf } from "./explain/finding.js";
import { messageSweeps } from "./plan/message-sweeps.js";
import { randomScenarios } from "./plan/random-runs.js";
import { everySequence } from "./plan/sequences.js";
import { leastHeld } from "./plan/sizes.js";
import { delaySweeps, specialSweeps } from "./plan/special-sweeps.js";
import { patternSweeps } from "./plan/states.js";
import { byEffort, type Sweep, scenarioOf, thinned } from "./plan/sweep.js";
import { sizeSweeps } from "./plan/size-sweeps.js";
import type { FailedRun } from "./playback.js";
import { Runner } from "./runner.js";

/** How many runs are worked out at a time. */
const BATCH = 50;
/** A sweep is given up once this many of its runs have ended at a fault that is already known. */
const MOST_REPEATS = 6;
/** Above this capacity, one is enough. */
const LARGE = 1100;
const PROGRESS_MS = 100;

/** The plainest and smallest first, so that a failure is found in a run that is easy to read. */
function sweepsFor(ring: Subject, effort: Effort): Sweep[] {
  if (ring.delay) return delaySweeps(ring, effort);
  const [first, ...others] = (layoutOf(ring).hasLengths ? messageSweeps : sizeSweeps)(ring, effort);
  return [
    first,
    ...patternSweeps(ring, effort),
    everySequence(ring, effort),
    ...specialSweeps(ring, effort),
    ...others,
  ];
}

/** Looks for each of a ring's faults, and reports them as they are found. */
export class Search {
  readonly runner: Runner;
  readonly deadline: Deadline;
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
  #repeats = 0;
  #nextProgress = 0;

  constructor(private readonly context: StageContext) {
    this.deadline = new Deadline(context);
    this.runner = new Runner(context.ring, {
      onBatch: () => this.#keepTime(),
      onRun: (scenario) => context.announce(scenario),
    });
    this.#blamer = new Blamer(this.runner);
  }

  async run(): Promise<void> {
    const { ring, effort } = this.context;
    try {
      for (const sweep of sweepsFor(ring, effort)) await this.#sweep(sweep);
      await this.#searchAtRandom();
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      this.unfinished = this.#doing;
    }
  }

  /** The run without the features that were found broken. */
  stripped(scenario: Scenario): Scenario {
    return this.#blamer.stripped(scenario);
  }

  #keepTime(): void {
    if (this.deadline.hasPassed) throw new OutOfTime();
    const now = performance.now();
    if (now < this.#nextProgress) return;
    this.#nextProgress = now + PROGRESS_MS;
    this.context.progress(`${this.#doing}, ${counted(this.runner.runs, "run")}`);
  }

  #begin(name: string): void {
    this.#doing = name;
    this.#repeats = 0;
  }

  /** Each hang costs a second to be sure of, so one that cannot be left out ends the search. */
  get #isStuck(): boolean {
    return this.#repeats >= MOST_REPEATS || this.obstacle === "call.returns";
  }

  async #sweep({ name, scenarios, isWhole }: Sweep): Promise<void> {
    const { ring, shard, effort } = this.context;
    const affordable = isWhole ? scenarios : thinned(ring, scenarios, byEffort(effort, 20_000, 120_000, 2_000_000));
    const mine = affordable.filter((_, index) => inShard(shard, index));
    this.#begin(name);
    for (let start = 0; start < mine.length && !this.#isStuck; start += BATCH) {
      await this.#tryRuns(mine.slice(start, start + BATCH).map((scenario) => scenarioOf(ring, scenario)));
    }
  }

  async #searchAtRandom(): Promise<void> {
    const { ring, shard, effort } = this.context;
    const arbitrary = randomScenarios(ring);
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
  async #tryRuns(planned: readonly Scenario[], originOf?: (index: number) => RandomOrigin): Promise<void> {
    let runs = planned.map((scenario) => this.stripped(scenario));
    for (let from = 0; !this.#isStuck; ) {
      const found = await this.runner.firstFailing(runs, from);
      if (!found) return;
      const hasWayRound = await this.#judge(found.failure, originOf?.(found.index));
      if (hasWayRound) runs = planned.map((scenario) => this.stripped(scenario));
      from = found.index + (hasWayRound ? 0 : 1);
    }
  }

  /** Reports a failure if it is news. Says whether runs from now on leave out what led to it. */
  async #judge(failure: FailedRun, origin?: RandomOrigin): Promise<boolean> {
    const blame = await this.#blameFor(failure, origin);
    const { clause, cause } = blame;
    if (this.#isNews(blame)) {
      this.broken.add(clause);
      this.context.report(findingOf(this.context, blame));
    }
    if (cause && this.#ban(cause, clause)) return true;
    if (!cause && HARMLESS.includes(clause) && !this.runner.ignored.has(clause)) {
      this.runner.ignored.add(clause);
      return true;
    }
    if (!cause && blame.failure.session) this.#plainFault ??= clause;
    this.obstacle = failure.departure.isHang ? "call.returns" : (this.obstacle ?? this.#plainFault ?? clause);
    this.#repeats += failure.scenario.capacity > LARGE ? MOST_REPEATS : 1;
    return false;
  }

  /** Once plain writes and reads are wrong, any other way in which they go wrong may be the same fault. */
  #isNews({ clause, cause }: Blame): boolean {
    return !this.broken.has(clause) && (cause !== undefined || HARMLESS.includes(clause) || !this.#plainFault);
  }

  /** Blames a failure, and shrinks it if it is news. */
  async #blameFor(failure: FailedRun, origin?: RandomOrigin): Promise<Blame> {
    const { runner } = this;
    const atFaceValue = { clause: failure.departure.clause, failure };
    runner.isHasty = failure.departure.isHang === true;
    try {
      const blame = await this.#blamer.blame(failure);
      if (!this.#isNews(blame)) return blame;
      const shrunk = await shrink(runner, this.#blamer, blame, origin);
      return !runner.isHasty || (await runner.confirms(shrunk.failure))
        ? shrunk
        : { ...atFaceValue, cause: blame.cause };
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
    const dependents = features.filter(
      (feature) => feature.restsOn?.includes(cause.clauses[0]) && !banned.has(feature),
    );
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
