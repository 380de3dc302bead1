import type { ClauseId } from "../../spec/clauses.js";
import { Unobservable } from "./engine/unobservable.js";
import { explore, type Inspect } from "./engine/explore.js";
import { Scheduler } from "./engine/scheduler.js";
import { initialState } from "./engine/state.js";
import type { Task } from "./engine/task.js";
import { Judge, type RunProblem } from "./judge.js";
import type { RingInstance } from "./ring/target.js";

import { type Scenario, scriptFor } from "./scenarios/scenario.js";

/** A problem, and the scenario in which it was found. */
export interface Counterexample {
  readonly searcher: Searcher;
  readonly scenario: Scenario;
  readonly problem: RunProblem;
}

export interface SearchResult {
  readonly problem?: RunProblem;
  readonly schedules: number;
  /** The length of the longest. */
  readonly steps: number;
  /** If not every schedule was tried: all with up to this many thread switches were. */
  readonly switches?: number;
}

export type Wanted = (problem: RunProblem) => boolean;

const ANY: Wanted = () => true;
const SPENT = Symbol("too much work");
/** More thread switches than this are left to the full search. */
const MOST_SWITCHES = 8;

/** Enough for every schedule with one switch, unless a call takes dozens of steps. */
const LEAST_WORK = 12_000;

/** Searches the scenarios of one ring size. Limits are in units of work, so a search goes as far on any machine. */
export class Searcher {
  readonly scheduler: Scheduler;
  #states = 0;

  /** @param delays How often in one schedule a thread may be held up. */
  constructor(
    readonly instance: RingInstance,
    private readonly excused: ReadonlySet<ClauseId>,
    private readonly delays: number,
  ) {
    this.scheduler = new Scheduler(instance.threads);
  }

  /** How much it has done so far. */
  get work(): number {
    return this.#states + this.instance.threads.work;
  }

  judge(): Judge {
    return new Judge(this.instance, this.scheduler, this.excused);
  }

  /** Tries every schedule that can differ. If that is more work than `limit`, tries those with few switches. */
  *search(scenario: Scenario, limit: number, wanted = ANY, mostSwitches = MOST_SWITCHES): Task<SearchResult> {
    const result = yield* this.#walk(scenario, wanted, undefined, this.work + limit);
    return result ?? (yield* this.fewestSwitchesFirst(scenario, limit, wanted, mostSwitches));
  }

  *fewestSwitchesFirst(
    scenario: Scenario,
    limit: number,
    wanted: Wanted,
    mostSwitches = MOST_SWITCHES,
  ): Task<SearchResult> {
    let result = (yield* this.#walk(scenario, wanted, 0, Infinity)) as SearchResult;
    const end = this.work + Math.max(limit, LEAST_WORK);
    for (let switches = 1; switches <= mostSwitches && !result.problem; switches++) {
      const further = yield* this.#walk(scenario, wanted, switches, end);
      if (!further) break;
      result = further;
    }
    return result;
  }

  /** Undefined if the work reached `end` first. */
  *#walk(
    scenario: Scenario,
    wanted: Wanted,
    switches: number | undefined,
    end: number,
  ): Task<SearchResult | undefined> {
    const judge = this.judge();
    let steps = 0;
    const inspect: Inspect<RunProblem | typeof SPENT> = (state, options) => {
      this.#states++;
      steps = Math.max(steps, state.time);
      if (this.work > end) return SPENT;
      const verdict = judge.inspect(state, options);
      return typeof verdict === "object" && !wanted(verdict) ? "skip" : verdict;
    };
    const start = initialState(scriptFor(scenario, this.instance));
    const problem = yield* explore(this.scheduler, start, inspect, { switches, delays: this.delays });
    if (problem === SPENT) return undefined;
    if (!problem && judge.schedules === 0)
      throw new Unobservable("has loops that wait for each other, and no run that ends");
    return { problem, schedules: judge.schedules, steps, switches };
  }
}
