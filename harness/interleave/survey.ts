import type { ClauseId } from "../../spec/clauses.js";
import { describeThrown } from "../../spec/errors.js";
import { Unobservable } from "./engine/unobservable.js";
import type { Task } from "./engine/task.js";
import { follow, type Run } from "./replay.js";
import type { ScriptTarget, ScenarioSize } from "./ring/target.js";
import type { Bounds } from "./scenarios/effort.js";
import { type Group, probeFor } from "./scenarios/plan.js";
import type { Scenario } from "./scenarios/scenario.js";
import { type Counterexample, Searcher } from "./search.js";
import { Tally } from "./tally.js";

/** Scenarios differ widely in size, so one may take this many times its even share of the second look. */
const SHARES = 4;
/** One frame in against one frame out has no more schedules than this, unless the two calls contend for a lock. */
const MOST_SCHEDULES_WITHOUT_A_LOCK = 5;

/** In steps. */
const LONG_RUN = 500;

/** The ring's `createRing` threw `cause`. */
export class CannotCreate extends Error {}

/**
 * Searches scenarios and shares the work out among them. Each gets a first look before any gets a long one, so that a
 * fault is found soon wherever it is.
 */
export class Survey {
  readonly tally = new Tally();
  /** The clauses whose failure is not to be reported, or not again. */
  readonly excused = new Set<ClauseId>();
  #current: Omit<Counterexample, "problem"> | undefined;
  /** The scenarios that have yet to get their second look, and the work that is left for them. */
  readonly #waiting = new Set<Scenario>();
  #spare: number;
  #firstLook: number;

  constructor(
    private readonly target: ScriptTarget,
    private readonly bounds: Bounds,
  ) {
    this.#spare = bounds.secondLook;
    this.#firstLook = bounds.firstLook;
  }

  searcherFor(size: ScenarioSize): Searcher {
    try {
      return new Searcher(this.target.instance(size), this.excused, this.bounds.delays);
    } catch (cause) {
      if (cause instanceof Unobservable) throw cause;
      const advice = 'If the ring does not take that size, list those that it does in "capacities".';
      throw new CannotCreate(`createRing threw for capacity ${size.capacity}. ${advice} ${describeThrown(cause)}`, {
        cause,
      });
    }
  }

  *findsLock(): Task<boolean> {
    const scenario = probeFor(this.target.ring, this.bounds);
    const searcher = this.searcherFor(scenario.size);
    this.#current = { searcher, scenario };
    const { schedules } = yield* searcher.search(scenario, this.bounds.firstLook, () => false);
    const isLocking = schedules > MOST_SCHEDULES_WITHOUT_A_LOCK;
    // At a lock even short scenarios are large, and a first look that nearly finishes is wasted.
    if (isLocking) this.#firstLook = 2 * this.bounds.firstLook;
    return isLocking;
  }

  *firstLook(group: Group): Task<Counterexample | undefined> {
    const searcher = this.searcherFor(group[0].size);
    // Calls with hundreds of atomic steps are too long even for one switch. Races show without any.
    let isTooLong = false;
    for (const scenario of group) {
      const failure = yield* this.#search(searcher, scenario, isTooLong ? 0 : this.#firstLook, isTooLong ? 0 : 1);
      if (failure) return failure;
      const { switches, steps } = this.tally.resultOf(scenario);
      isTooLong = switches === 0 && steps > LONG_RUN;
      if (switches !== undefined && !isTooLong) this.#waiting.add(scenario);
    }
    return undefined;
  }

  /** What is left of these groups for a second look. Those with three threads come last, and get what the others spare. */
  unfinished(groups: readonly Group[]): Group[] {
    return groups
      .map((group) => group.filter((scenario) => this.#waiting.has(scenario)))
      .filter(({ length }) => length > 0)
      .sort(([one], [other]) => one.calls.length - other.calls.length);
  }

  *secondLook(group: Group): Task<Counterexample | undefined> {
    const searcher = this.searcherFor(group[0].size);
    for (const scenario of group.filter((waiting) => this.#waiting.has(waiting))) {
      const before = searcher.work;
      const share = this.#spare * Math.min(1, SHARES / this.#waiting.size);
      const failure = share > this.#firstLook ? yield* this.#search(searcher, scenario, share) : undefined;
      if (failure) return failure;
      this.#spare -= searcher.work - before;
      this.#waiting.delete(scenario);
    }
    return undefined;
  }

  /** If the schedule no longer shows a failure, the ring has changed, and the scenario's other schedules are tried too. */
  *replay(run: Run): Task<Counterexample | undefined> {
    const { scenario } = run;
    const searcher = this.searcherFor(scenario.size);
    this.#current = { searcher, scenario };
    const problem = yield* follow(searcher, run);
    return problem ? { searcher, scenario, problem } : yield* this.#search(searcher, scenario, this.#spare);
  }

  /** The failure of a ring whose code never came back from the step that was being learnt. */
  hang(): Counterexample {
    const { searcher, scenario } = this.#current as Counterexample;
    const { state, thread } = searcher.scheduler.lastRun as NonNullable<Searcher["scheduler"]["lastRun"]>;
    return { searcher, scenario, problem: { kind: "hang", clause: "threads.progress", state, thread } };
  }

  *#search(
    searcher: Searcher,
    scenario: Scenario,
    limit: number,
    mostSwitches?: number,
  ): Task<Counterexample | undefined> {
    this.#current = { searcher, scenario };
    const result = yield* searcher.search(scenario, limit, undefined, mostSwitches);
    if (result.problem) return { searcher, scenario, problem: result.problem };
    this.tally.add(scenario, searcher.instance.capacity, result);
    return undefined;
  }
}
