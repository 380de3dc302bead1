import type { ClauseId } from "../../spec/clauses.js";
import type { Random } from "../../spec/random.js";
import { explore, type Inspect } from "./engine/explore.js";
import { Scheduler } from "./engine/scheduler.js";
import { initialState } from "./engine/state.js";
import type { ThreadStep } from "./engine/step.js";
import type { Task } from "./engine/task.js";
import { Unobservable } from "./engine/unobservable.js";
import { RunJudge, type RunProblem, type SuspectRun } from "./judge.js";
import { type CallOutcome, effectOf } from "./ring/calls.js";
import type { RingInstance } from "./ring/target.js";
import { hasLongChunk, type RacingScenario, racingPhase, scriptFor } from "./scenarios/script.js";
import { Exhaustive } from "./strategies/exhaustive.js";
import { RandomPriorities } from "./strategies/priorities.js";
import type { Strategy } from "./strategies/strategy.js";

/** A problem, and the scenario in which it was found. */
export interface Counterexample {
  readonly searcher: ScheduleSearcher;
  readonly scenario: RacingScenario;
  readonly problem: RunProblem;
}

export interface ScheduleSearchResult {
  readonly found?: Counterexample;
  readonly schedules: number;
  /** The length of the longest. */
  readonly steps: number;
  /** If not every schedule was tried: all with up to this many thread switches were. */
  readonly switches?: number;
}

export type ProblemFilter = (problem: RunProblem) => boolean;

const ANY: ProblemFilter = () => true;
const SPENT = Symbol("too much work");
/** More thread switches than this are left to the full search. */
const MOST_SWITCHES = 8;
/** Enough for every schedule with one switch, unless a call takes dozens of steps. */
const LEAST_WORK = 12_000;
/** About what a schedule of five threads takes, if they seldom wait. */
const WORK_A_SAMPLE = 1500;

function isFruitless(step: ThreadStep): boolean {
  const moves = effectOf(step) === "put" || effectOf(step) === "take";
  return moves && step.ending?.kind === "returned" && (step.ending.value as CallOutcome).count === 0;
}

/** Searches the scenarios of one ring size. Limits are in units of work, so a search goes as far on any machine. */
export class ScheduleSearcher {
  readonly scheduler: Scheduler;
  #states = 0;

  /**
   * @param delays How often in one schedule a thread may be held up.
   * @param onScenario Is told of each scenario before it is run.
   */
  constructor(
    readonly instance: RingInstance,
    private readonly excused: ReadonlySet<ClauseId>,
    private readonly delays: number,
    private readonly onScenario: (scenario: RacingScenario) => void,
  ) {
    this.scheduler = new Scheduler(instance.threads);
  }

  /** How much it has done so far. */
  get work(): number {
    return this.#states + this.instance.threads.work;
  }

  /** Tries every schedule that can differ. If that is more work than `limit`, tries those with few switches. */
  *search(
    scenario: RacingScenario,
    limit: number,
    wanted = ANY,
    mostSwitches = MOST_SWITCHES,
  ): Task<ScheduleSearchResult> {
    const result = yield* this.#exhaust(scenario, wanted, undefined, this.work + limit);
    return result ?? (yield* this.fewestSwitchesFirst(scenario, limit, wanted, mostSwitches));
  }

  *fewestSwitchesFirst(
    scenario: RacingScenario,
    limit: number,
    wanted: ProblemFilter,
    mostSwitches = MOST_SWITCHES,
  ): Task<ScheduleSearchResult> {
    let result = (yield* this.#exhaust(scenario, wanted, 0, Infinity)) as ScheduleSearchResult;
    const end = this.work + Math.max(limit, LEAST_WORK);
    for (let switches = 1; switches <= mostSwitches && !result.found; switches++) {
      const further = yield* this.#exhaust(scenario, wanted, switches, end);
      if (!further) break;
      result = further;
    }
    return result;
  }

  /** Runs up to so many random schedules. Where they are long there are fewer, so that the work stays in bounds. */
  sample(scenario: RacingScenario, schedules: number, random: Random, wanted = ANY): Task<ScheduleSearchResult> {
    const end = this.work + schedules * WORK_A_SAMPLE;
    const goesOn = (done: number): boolean => done < schedules && this.work < end;
    return this.run(
      scenario,
      new RandomPriorities({ random, goesOn, phase: racingPhase(scenario), isFruitless }),
      wanted,
    );
  }

  /** Runs the schedules that a strategy chooses, up to the first that has a problem. */
  run(scenario: RacingScenario, strategy: Strategy, wanted = ANY): Task<ScheduleSearchResult> {
    return this.#runUntil(scenario, strategy, wanted, Infinity) as Task<ScheduleSearchResult>;
  }

  *#exhaust(
    scenario: RacingScenario,
    wanted: ProblemFilter,
    switches: number | undefined,
    end: number,
  ): Task<ScheduleSearchResult | undefined> {
    // A long chunk is there for the ring's bulk paths. One that is moved frame by frame may read the clock for each.
    const delays = hasLongChunk(scenario) ? 0 : this.delays;
    const result = yield* this.#runUntil(scenario, new Exhaustive({ switches, delays }), wanted, end);
    if (result?.schedules === 0 && switches === undefined)
      throw new Unobservable("has loops that wait for each other, and no run that ends");
    return result && { ...result, switches };
  }

  /** Undefined if the work reached `end` first. */
  *#runUntil(
    scenario: RacingScenario,
    strategy: Strategy,
    wanted: ProblemFilter,
    end: number,
  ): Task<ScheduleSearchResult | undefined> {
    this.onScenario(scenario);
    const judge = new RunJudge(this.instance, this.scheduler, this.excused);
    const start = initialState(scriptFor(scenario, this.instance));
    let steps = 0;
    const inspect: Inspect<SuspectRun | typeof SPENT> = (state, choices) => {
      this.#states++;
      steps = Math.max(steps, state.time);
      return this.work > end ? SPENT : judge.inspect(state, choices);
    };
    for (;;) {
      const suspect = yield* explore(this.scheduler, start, inspect, strategy);
      if (suspect === SPENT) return undefined;
      const problem = suspect && (yield* judge.verdict(suspect));
      const found = problem && wanted(problem) ? { searcher: this, scenario, problem } : undefined;
      if (found || !suspect) return { found, schedules: judge.schedules, steps };
    }
  }
}
