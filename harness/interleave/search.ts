import type { ClauseId } from "../../spec/clauses.js";
import { Blind } from "./engine/blind.js";
import { explore, type Search } from "./engine/explore.js";
import { Scheduler } from "./engine/scheduler.js";
import { initialState } from "./engine/state.js";
import type { Task } from "./engine/task.js";
import { Judge, type Problem } from "./judge.js";
import type { Specimen } from "./ring/laboratory.js";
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

  /** @param mostStates How many states one walk may visit. */
  constructor(
    readonly specimen: Specimen,
    private readonly excused: ReadonlySet<ClauseId>,
    private readonly mostStates: number,
  ) {
    this.scheduler = new Scheduler(specimen.threads);
  }

  judge(): Judge {
    return new Judge(this.specimen, this.scheduler, this.excused);
  }

  /** Tries every schedule that can differ; if those are too many, as many as it can, fewest switches first. */
  *search(scenario: Scenario, wanted = ANY): Task<SearchResult> {
    const { found, schedules } = yield* this.#walk(scenario, wanted, {}, this.mostStates);
    if (found === SPENT) return yield* this.fewestSwitchesFirst(scenario, wanted);
    if (!found && schedules === 0 && this.excused.size === 0)
      throw new Blind("has loops that wait for each other, and no run that ends");
    return { problem: found, schedules };
  }

  *fewestSwitchesFirst(scenario: Scenario, wanted: Wanted): Task<SearchResult> {
    let result: SearchResult = { schedules: 0, switches: 0 };
    for (let switches = 0; switches <= MOST_SWITCHES && !result.problem; switches++) {
      const limit = switches === 0 ? Infinity : this.mostStates;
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
      },
      search,
    );
    return { found, schedules: judge.schedules };
  }
}
