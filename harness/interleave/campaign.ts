import type { ClauseId } from "../../spec/clauses.js";
import { describeThrown } from "../../spec/errors.js";
import type { Finding, StageContext } from "../../spec/stage.js";
import { Blind } from "./engine/blind.js";
import { Hang, OutOfTime, realNow, supervise, type Task } from "./engine/task.js";
import { explain } from "./explain/explain.js";
import { encodeRun, follow, type Run } from "./replay.js";
import type { Laboratory, Size } from "./ring/laboratory.js";
import type { Bounds } from "./scenarios/effort.js";
import type { Group } from "./scenarios/plan.js";
import type { Scenario } from "./scenarios/scenario.js";
import { type Failure, Searcher } from "./search.js";
import { HARMFUL_RACE, shrink } from "./shrink.js";
import { Tally } from "./tally.js";

/** A finding, with the run behind it unless the ring could not even be made. */
export interface Verdict {
  readonly finding: Finding;
  readonly failure?: Failure;
}

/** How many scenarios are searched for a wrong result to show with a race. */
const SCENARIOS_FOR_HARM = 60;
/** A failure that is found at the last moment still gets this long to be shrunk. */
const SHRINKING_MS = 1000;

class CannotCreate extends Error {}

/** Goes through the scenarios for one ring, until a clause that is not waived fails. */
export class Campaign {
  readonly tally = new Tally();
  readonly verdicts: Verdict[] = [];
  /** Why not every scenario was searched. */
  stoppedBecause: string | undefined;
  readonly #excused = new Set<ClauseId>();
  readonly #deadline: number;
  /** What is being searched, in case the ring's code hangs. */
  #current: Omit<Failure, "problem"> | undefined;

  constructor(
    private readonly lab: Laboratory,
    private readonly context: StageContext,
    private readonly bounds: Bounds,
  ) {
    this.#deadline = realNow() + context.seconds * 1000;
  }

  run(groups: readonly Group[]): Promise<void> {
    this.tally.planned = groups.flat().length;
    return this.#guarded(async () => {
      for (let index = 0; index < groups.length && !this.stoppedBecause; ) {
        const failure = await this.#supervise(() => this.#searchGroup(groups[index]));
        // After a waived failure the group is searched again, for the other clauses.
        if (failure) await this.#conclude(await this.#smallest(failure, groups.slice(index)));
        else index++;
      }
    });
  }

  /** If the schedule no longer shows the failure, the ring has changed, and the scenario's others are tried too. */
  replay(run: Run, clause: string): Promise<void> {
    const { scenario } = run;
    this.tally.planned = 1;
    for (const waived of Object.keys(this.lab.ring.waive)) if (waived !== clause) this.#excused.add(waived as ClauseId);
    return this.#guarded(async () => {
      const failure =
        (await this.#supervise(() => this.#follow(run))) ??
        (await this.#supervise(() => this.#searchGroup([scenario])));
      if (failure) await this.#conclude(failure);
    });
  }

  *#follow(run: Run): Task<Failure | undefined> {
    const searcher = this.#searcherFor(run.scenario.size);
    this.#current = { searcher, scenario: run.scenario };
    const problem = yield* follow(searcher, run);
    return problem && { ...this.#current, problem };
  }

  *#searchGroup(group: Group): Task<Failure | undefined> {
    const searcher = this.#searcherFor(group[0].size);
    for (const scenario of group) {
      this.#current = { searcher, scenario };
      const result = yield* searcher.search(scenario);
      if (result.problem) return { searcher, scenario, problem: result.problem };
      this.tally.add(scenario, searcher.specimen.capacity, result);
    }
    return undefined;
  }

  *#findHarm(groups: readonly Group[]): Task<Failure | undefined> {
    let searcher: Searcher | undefined;
    let last: Scenario | undefined;
    for (const scenario of groups.flat().slice(0, SCENARIOS_FOR_HARM)) {
      if (!searcher || scenario.size !== last?.size) searcher = this.#searcherFor(scenario.size);
      last = scenario;
      const { problem } = yield* searcher.search(scenario, HARMFUL_RACE);
      if (problem) return { searcher, scenario, problem };
    }
    return undefined;
  }

  /** The failure stands whatever goes wrong on the way to a better one. */
  async #smallest(failure: Failure, remaining: readonly Group[]): Promise<Failure> {
    const deadline = Math.max(this.#deadline, realNow() + SHRINKING_MS);
    let smallest = failure;
    try {
      if (failure.problem.kind === "race" && !HARMFUL_RACE(failure.problem)) {
        smallest = (await this.#supervise(() => this.#findHarm(remaining), deadline)) ?? failure;
      }
      const start = (): Task<void> => {
        const searcher = this.#searcherFor(smallest.scenario.size);
        return shrink({ ...smallest, searcher }, (smaller) => (smallest = smaller));
      };
      await this.#supervise(start, deadline);
    } catch (error) {
      if (![OutOfTime, Hang, Blind, CannotCreate].some((kind) => error instanceof kind)) throw error;
    }
    return smallest;
  }

  async #conclude(failure: Failure): Promise<void> {
    const { searcher, scenario, problem } = failure;
    const { clause } = problem;
    const evidence = await this.#supervise(() => explain(this.lab, searcher.specimen, scenario, problem), Infinity);
    this.verdicts.push({ finding: { clause, status: "fail", ...evidence, replay: encodeRun(failure) }, failure });
    this.#excused.add(clause);
    if (this.lab.ring.waive[clause] === undefined || problem.kind === "hang")
      this.stoppedBecause = `Stopped when ${clause} failed.`;
  }

  async #guarded(work: () => Promise<void>): Promise<void> {
    try {
      await work().catch((error: unknown) => {
        const hang = error instanceof Hang && this.#current?.searcher.scheduler.lastRun;
        if (!hang || !this.#current) throw error;
        return this.#conclude({ ...this.#current, problem: { kind: "hang", clause: "threads.progress", ...hang } });
      });
    } catch (error) {
      if (error instanceof Blind) this.stoppedBecause = `The explorer cannot follow this ring: it ${error.reason}.`;
      else if (error instanceof OutOfTime) this.stoppedBecause = `The ${this.context.seconds} s ran out.`;
      else if (error instanceof CannotCreate) this.#cannotCreate(error);
      else throw error;
    }
  }

  #cannotCreate({ message, cause }: CannotCreate): void {
    this.verdicts.push({
      finding: { clause: "call.no-throw", status: "fail", message, location: this.context.locate(cause) },
    });
    this.stoppedBecause = "Stopped when createRing threw.";
  }

  #searcherFor(size: Size): Searcher {
    try {
      return new Searcher(this.lab.specimen(size), this.#excused, this.bounds);
    } catch (cause) {
      if (cause instanceof Blind) throw cause;
      const advice = 'If the ring does not take that size, list those that it does in "capacities".';
      throw new CannotCreate(`createRing threw for capacity ${size.capacity}. ${advice} ${describeThrown(cause)}`, {
        cause,
      });
    }
  }

  #supervise<T>(start: () => Task<T>, deadline = this.#deadline): Promise<T> {
    return supervise(start, { deadline, onBreak: () => this.context.progress(this.tally.progress()) });
  }
}
