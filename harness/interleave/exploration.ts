import { Deadline, NO_DEADLINE } from "../../core/deadline.js";
import { OutOfTime } from "../../core/guard.js";
import type { ScheduledScenario } from "../../core/replay/threads.js";
import type { ClauseId } from "../../spec/clauses.js";
import { type Finding, inShard, type StageContext } from "../../spec/stage.js";
import { BudgetedSearch, CannotCreate } from "./budget.js";
import { SilentLoop, supervise, type Task } from "./engine/task.js";
import { Unobservable } from "./engine/unobservable.js";
import { explain } from "./explain/explain.js";
import type { ExplorerTarget } from "./ring/target.js";
import { agedScenarios } from "./scenarios/aged.js";
import { affordable } from "./scenarios/large.js";
import { planFor, type ScenarioGroup, threeRivalsFor } from "./scenarios/plan.js";
import { longScenarios } from "./scenarios/random.js";
import { racingPhase } from "./scenarios/script.js";
import type { Counterexample } from "./search.js";
import { findHarm, shrink } from "./shrink.js";
import { scheduleOf } from "./strategies/replay.js";

/** A failure that is found at the last moment still gets this long to be shrunk. */
const SHRINKING_SECONDS = 1;

const TOO_LARGE =
  'The ring is too large to be watched while it fills or wraps, so it was tried only near its start. List a smaller size in "capacities" or "channels".';

/** Goes through the scenarios for one ring, until a clause that is not waived fails, and explains each failure. */
export class Exploration {
  readonly search: BudgetedSearch;
  /** Each with the run behind it, unless the ring could not even be made. */
  readonly failures: { readonly finding: Finding; readonly counterexample?: Counterexample }[] = [];
  /** Why not every scenario was searched. */
  stoppedBecause: string | undefined;
  readonly #deadline: Deadline;

  constructor(
    private readonly target: ExplorerTarget,
    private readonly context: StageContext,
  ) {
    this.search = new BudgetedSearch(target, context);
    this.#deadline = new Deadline(context);
  }

  run(): Promise<void> {
    const { search } = this;
    const { ring, effort, shard, seed } = this.context;
    const { bounds, totals } = search;
    const own = <T>(pieces: readonly T[]): T[] => pieces.filter((_, index) => inShard(shard, index));
    const some = (all: readonly ScenarioGroup[]): ScenarioGroup[] =>
      own(affordable(ring, all, bounds.largeSamples / 8).groups);
    const long = some(longScenarios(ring, bounds, seed).map((scenario) => [scenario]));
    const rivals = some(threeRivalsFor(ring, bounds));
    let lacksLap = false;
    const plan = (isLocking: boolean): ScenarioGroup[] => {
      const chosen = affordable(ring, planFor(ring, bounds, isLocking), bounds.largeSamples);
      const groups = own(chosen.groups);
      totals.planned = groups.flat().length + rivals.length + long.length;
      totals.leftOut = chosen.leftOut;
      lacksLap = chosen.lacksLap;
      return groups;
    };
    return this.#guarded(async () => {
      // Planned first in case the probe for a lock is as far as it gets.
      let groups = plan(false);
      if (effort !== "thorough" && (await this.#supervise(() => search.findsLock()))) groups = plan(true);
      await this.#searchAll(groups, (group) => search.firstPass(group));
      await this.#searchAll(rivals, ([scenario]) => search.searchWhole(scenario, bounds.threeRivals));
      // Looking for counters takes time, which a ring with a plainer fault need not wait for.
      const aged = this.stoppedBecause ? [] : some(await agedScenarios(this.context));
      totals.planned += aged.flat().length;
      await this.#searchAll(aged, (group) => search.firstPass(group));
      await this.#searchAll(long, ([scenario]) => search.sample(scenario));
      await this.#searchAll(search.unfinished([...groups, ...aged]), (group) => search.secondPass(group));
      if (lacksLap) this.stoppedBecause ??= TOO_LARGE;
    });
  }

  replay(run: ScheduledScenario, clause: string): Promise<void> {
    const { search } = this;
    search.totals.planned = 1;
    for (const waived of Object.keys(this.target.ring.waive))
      if (waived !== clause) search.excused.add(waived as ClauseId);
    return this.#guarded(async () => {
      const found = await this.#supervise(() => search.replay(run));
      if (found) await this.#conclude(found);
    });
  }

  async #searchAll(
    groups: readonly ScenarioGroup[],
    search: (group: ScenarioGroup) => Task<Counterexample | undefined>,
  ): Promise<void> {
    for (let index = 0; index < groups.length && !this.stoppedBecause; ) {
      const found = await this.#supervise(() => search(groups[index]));
      // After a waived failure the group is searched again, for the other clauses.
      if (found) await this.#conclude(await this.#smallest(found, groups.slice(index)));
      else index++;
    }
  }

  /** The failure stands whatever goes wrong on the way to a better one. */
  async #smallest(first: Counterexample, remaining: readonly ScenarioGroup[]): Promise<Counterexample> {
    const { search } = this;
    const deadline = new Deadline({
      ...this.context,
      seconds: Math.max(this.#deadline.msLeft / 1000, SHRINKING_SECONDS),
    });
    let best = first;
    try {
      best = await this.#supervise(() => findHarm(first, remaining, search), deadline);
      await this.#supervise(() => shrink(best, search, (smaller) => (best = smaller)), deadline);
    } catch (error) {
      if (![OutOfTime, SilentLoop, Unobservable, CannotCreate].some((kind) => error instanceof kind)) throw error;
    }
    return best;
  }

  async #conclude(counterexample: Counterexample): Promise<void> {
    const { searcher, scenario, problem } = counterexample;
    const { clause } = problem;
    const evidence = await this.#supervise(
      () => explain(this.target, searcher.instance, scenario, problem),
      NO_DEADLINE,
    );
    const record = (): Task<string> => scheduleOf(searcher.scheduler, problem.state, racingPhase(scenario));
    const replay = { ...scenario, schedule: await this.#supervise(record, NO_DEADLINE) };
    this.failures.push({ finding: { clause, status: "fail", ...evidence, replay }, counterexample });
    this.search.excused.add(clause);
    const goesOn = this.target.ring.waive[clause] !== undefined && problem.kind !== "hang";
    if (!goesOn) this.stoppedBecause = `Stopped when ${clause} failed.`;
  }

  async #guarded(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (error instanceof SilentLoop) await this.#guarded(() => this.#conclude(this.search.hang()));
      else if (error instanceof Unobservable)
        this.stoppedBecause = `The explorer cannot follow this ring: it ${error.reason}.`;
      else if (error instanceof OutOfTime) this.stoppedBecause = `The ${this.#deadline} ran out.`;
      else if (error instanceof CannotCreate) this.#cannotCreate(error);
      else throw error;
    }
  }

  #cannotCreate({ message, cause }: CannotCreate): void {
    const location = this.context.locate(cause);
    this.failures.push({ finding: { clause: "call.no-throw", status: "fail", message, location } });
    this.stoppedBecause = "Stopped when createRing threw.";
  }

  #supervise<T>(start: () => Task<T>, deadline = this.#deadline): Promise<T> {
    return supervise(start, { deadline, onBreak: () => this.context.progress(this.search.totals.progress()) });
  }
}
