import type { ClauseId } from "../../spec/clauses.js";
import { Blind } from "./engine/blind.js";
import { explore, type Search } from "./engine/explore.js";
import { Scheduler } from "./engine/scheduler.js";
import { initialState } from "./engine/state.js";
import type { Task } from "./engine/task.js";
import { Judge, type Problem } from "./judge.js";
import type { Specimen } from "./ring/laboratory.js";
import type { Bounds } from "./scenarios/effort.js";
import { type Scenario, scriptFor } from "./scenarios/scenario.js";

/** A problem, and the scenario in which it was found. */
export interface Failure {
  readonly searcher: Searcher;
  readonly scenario: Scenario;
  readonly problem: Problem;
}

export interface SearchResult {
  readonly problem?: Problem;
  readonly schedules: number;
  /** If not every schedule was tried: all with up to this many thread switches in mid-call were. */
  readonly switches?: number;
}

export type Wanted = (problem: Problem) => boolean;

const ANY: Wanted = () => true;
const SPENT = Symbol("too many states");
/** More thread switches than this are left to the full search. */
const MOST_SWITCHES = 6;

/** Searches the scenarios of one ring size. */
export class Searcher {
  readonly scheduler: Scheduler;

  
  constructor(
    readonly specimen: Specimen,
    private readonly excused: ReadonlySet<ClauseId>,
    private readonly bounds: Pick<Bounds, "states" | "delays">,
  ) {
    this.scheduler = new Scheduler(specimen.threads);
  }

  judge(): Judge {
    return new Judge(this.specimen, this.scheduler, this.excused);
  }

  /** Tries every schedule that can differ; if those are too many, as many as it can, fewest switches first. */
  *search(scenario: Scenario, wanted = ANY): Task<SearchResult> {
    const { found, schedules } = yield* this.#walk(scenario, wanted, {}, this.bounds.states);
    if (found === SPENT) return yield* this.fewestSwitchesFirst(scenario, wanted);
    if (!found && schedules === 0 && this.excused.size === 0)
      throw new Blind("has loops that wait for each other, and no run that ends");
    return { problem: found, schedules };
  }

  *fewestSwitchesFirst(scenario: Scenario, wanted: Wanted): Task<SearchResult> {
    let result: SearchResult = { schedules: 0, switches: 0 };
    for (let switches = 0; switches <= MOST_SWITCHES && !result.problem; switches++) {
      const limit = switches === 0 ? Infinity : this.bounds.states;
      const { found, schedules } = yield* this.#walk(scenario, wanted, { interruptions: switches }, limit);
      if (found === SPENT) break;
      result = { problem: found, schedules, switches };
    }
    return result;
  }

  *#walk(
    scenario: Scenario,
    wanted: Wanted,
    search: Search,
    limit: number,
  ): Task<{ found?: Problem | typeof SPENT; schedules: number }> {
    const judge = this.judge();
    let states = 0;
    const found = yield* explore<Problem | typeof SPENT>(
      this.scheduler,
      initialState(scriptFor(scenario, this.specimen)),
      (state, options) => {
        if (++states > limit) return SPENT;
        const verdict = judge.inspect(state, options);
        return typeof verdict === "object" && !wanted(verdict) ? "skip" : verdict;
      }, { ...search, delays: this.bounds.delays });
    if (process.env.V && states > +process.env.V) console.log(states, judge.schedules, this.specimen.threads.starts, JSON.stringify(search), scenario.size.capacity, scenario.setup.map((t) => t[1].key).join(), "::", scenario.calls.map((c) => c.map((k) => k.key)).join(" | ")); // DEBUG
    return { found, schedules: judge.schedules };
  }
}
