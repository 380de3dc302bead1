import type { ScheduledScenario } from "../../core/replay/threads.js";
import type { ClauseId } from "../../spec/clauses.js";
import { describeThrown } from "../../spec/errors.js";
import { Random } from "../../spec/random.js";
import type { StageContext } from "../../spec/stage.js";
import type { Task } from "./engine/task.js";
import { Unobservable } from "./engine/unobservable.js";
import { type ExplorerTarget, instanceOf } from "./ring/target.js";
import { BOUNDS, type SearchBounds } from "./scenarios/effort.js";
import { probeFor, type ScenarioGroup } from "./scenarios/plan.js";
import { isLong } from "./scenarios/random.js";
import { type RacingScenario, racingPhase } from "./scenarios/script.js";
import { type Counterexample, ScheduleSearcher, type ScheduleSearchResult } from "./search.js";
import { Replay } from "./strategies/replay.js";
import { SearchTotals } from "./totals.js";

/** Scenarios differ widely in size, so one may take this many times its even share of a pass. */
const SHARES = 4;
/** One frame in against one frame out has no more schedules than this, unless the two calls contend for a lock. */
const MOST_SCHEDULES_WITHOUT_A_LOCK = 5;
/** In steps. */
const LONG_RUN = 500;
/** A long scenario that is replayed gets this many times its usual schedules. */
const REPLAY_SAMPLES = 20;

/** The ring's `createRing` threw `cause`. */
export class CannotCreate extends Error {}

/**
 * Searches scenarios and shares the work out among them. Each gets a short pass before any gets a long one, so that a
 * fault is found soon wherever it is.
 */
export class BudgetedSearch {
  readonly totals = new SearchTotals();
  /** The clauses whose failure is not to be reported, or not again. */
  readonly excused = new Set<ClauseId>();
  /** How a replay departed from its token, if it did. */
  departure: string | undefined;
  readonly bounds: SearchBounds;
  #current: Omit<Counterexample, "problem"> | undefined;
  /** The scenarios that have yet to get their second pass, and the work that is left for them. */
  readonly #waiting = new Set<RacingScenario>();
  #spare: number;
  #firstPass: number;
  /** What is left for first passes. */
  #unspent: number;

  constructor(
    private readonly target: ExplorerTarget,
    private readonly context: StageContext,
  ) {
    this.bounds = BOUNDS[context.effort];
    this.#spare = this.bounds.secondPass;
    this.#firstPass = this.bounds.firstPass;
    this.#unspent = this.bounds.firstPasses;
  }

  /** A searcher for a new ring of the size of a scenario. */
  searcherFor(scenario: RacingScenario): ScheduleSearcher {
    try {
      const instance = instanceOf(this.target, scenario);
      const searcher: ScheduleSearcher = new ScheduleSearcher(instance, this.excused, this.bounds.delays, (next) => {
        if (next !== this.#current?.scenario) this.context.announce(next);
        this.#current = { searcher, scenario: next };
      });
      return searcher;
    } catch (cause) {
      if (cause instanceof Unobservable) throw cause;
      const advice = 'If the ring does not take that size, list those that it does in "capacities".';
      const message = `createRing threw for capacity ${scenario.capacity}. ${advice} ${describeThrown(cause)}`;
      throw new CannotCreate(message, { cause });
    }
  }

  *findsLock(): Task<boolean> {
    const scenario = probeFor(this.target.ring);
    const { schedules } = yield* this.searcherFor(scenario).search(scenario, this.bounds.firstPass, () => false);
    const isLocking = schedules > MOST_SCHEDULES_WITHOUT_A_LOCK;
    // At a lock even short scenarios are large, and a first pass that nearly finishes is wasted.
    if (isLocking) this.#firstPass = 2 * this.bounds.firstPass;
    return isLocking;
  }

  *firstPass(group: ScenarioGroup): Task<Counterexample | undefined> {
    const searcher = this.searcherFor(group[0]);
    // Calls with hundreds of atomic steps are too long even for one switch. Races show without any.
    let isTooLong = false;
    for (const scenario of group) {
      const before = searcher.work;
      const share = (SHARES * this.#unspent) / Math.max(1, this.totals.planned - this.totals.done);
      const [limit, mostSwitches]: number[] = isTooLong ? [0, 0] : [Math.min(this.#firstPass, share), 1];
      const result: ScheduleSearchResult = yield* searcher.search(scenario, limit, undefined, mostSwitches);
      if (result.found) return result.found;
      this.#unspent = Math.max(0, this.#unspent - (searcher.work - before));
      this.totals.addSearched(scenario, searcher.instance, result);
      isTooLong = result.switches === 0 && result.steps > LONG_RUN;
      if (result.switches !== undefined && !isTooLong) this.#waiting.add(scenario);
    }
    return undefined;
  }

  /** What is left of these groups for a second pass. Those with three threads come last, and get what the others spare. */
  unfinished(groups: readonly ScenarioGroup[]): ScenarioGroup[] {
    return groups
      .map((group) => group.filter((scenario) => this.#waiting.has(scenario)))
      .filter(({ length }) => length > 0)
      .sort(([one], [other]) => one.threads.length - other.threads.length);
  }

  *secondPass(group: ScenarioGroup): Task<Counterexample | undefined> {
    const searcher = this.searcherFor(group[0]);
    for (const scenario of group.filter((waiting) => this.#waiting.has(waiting))) {
      const before = searcher.work;
      const share = this.#spare * Math.min(1, SHARES / this.#waiting.size);
      const result = share > this.#firstPass ? yield* searcher.search(scenario, share) : undefined;
      if (result?.found) return result.found;
      if (result) this.totals.addSearched(scenario, searcher.instance, result);
      this.#spare -= searcher.work - before;
      this.#waiting.delete(scenario);
    }
    return undefined;
  }

  /** Searches a scenario with a limit of its own. */
  *searchWhole(scenario: RacingScenario, limit: number): Task<Counterexample | undefined> {
    const searcher = this.searcherFor(scenario);
    const result = yield* searcher.search(scenario, limit);
    if (!result.found) this.totals.addSearched(scenario, searcher.instance, result);
    return result.found;
  }

  *sample(scenario: RacingScenario, schedules = this.bounds.sampled.schedules): Task<Counterexample | undefined> {
    const searcher = this.searcherFor(scenario);
    const result = yield* searcher.sample(scenario, schedules, new Random(this.context.seed, this.totals.done));
    if (!result.found) this.totals.addSampled(scenario, searcher.instance, result);
    return result.found;
  }

  /** If the schedule no longer shows a failure, the ring has changed, and the scenario's other schedules are tried too. */
  *replay({ schedule, ...scenario }: ScheduledScenario): Task<Counterexample | undefined> {
    const searcher = this.searcherFor(scenario);
    if (schedule !== undefined) {
      const strategy = new Replay(schedule, racingPhase(scenario));
      const { found } = yield* searcher.run(scenario, strategy);
      const others = found ? "" : ", so other schedules of its scenario were tried";
      if (!strategy.fits)
        this.departure = `The token's schedule no longer fits this ring at step ${strategy.taken + 1}${others}.`;
      else if (!found) this.departure = `The token's schedule no longer fails${others}.`;
      if (found) return found;
    }
    if (isLong(scenario)) return yield* this.sample(scenario, REPLAY_SAMPLES * this.bounds.sampled.schedules);
    return yield* this.searchWhole(scenario, this.#spare);
  }

  /** The failure of a ring whose code never came back from the step that was being learnt. */
  hang(): Counterexample {
    const { searcher, scenario } = this.#current as Counterexample;
    const { state, thread } = searcher.scheduler.lastRun as NonNullable<ScheduleSearcher["scheduler"]["lastRun"]>;
    return { searcher, scenario, problem: { kind: "hang", clause: "threads.progress", state, thread } };
  }
}
