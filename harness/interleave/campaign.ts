import type { ClauseId } from "../../spec/clauses.js";
import { describeThrown } from "../../spec/errors.js";
import { type Finding, inShard, type StageContext } from "../../spec/stage.js";
import { Blind } from "./engine/blind.js";
import { Hang, OutOfTime, realNow, supervise, type Task } from "./engine/task.js";
import { explain } from "./explain/explain.js";
import { encodeRun, follow, type Run } from "./replay.js";
import type { Laboratory, Size } from "./ring/laboratory.js";
import type { Bounds } from "./scenarios/effort.js";
import { type Group, planFor, probeFor } from "./scenarios/plan.js";
import type { Scenario } from "./scenarios/scenario.js";
import { type Failure, Searcher } from "./search.js";
import { SHOWS_HARM, shrink } from "./shrink.js";
import { Tally } from "./tally.js";

/** A finding, with the run behind it unless the ring could not even be made. */
export interface Verdict {
  readonly finding: Finding;
  readonly failure?: Failure;
}

/** The work that goes into finding a wrong result to show with a race. */
const WORK_FOR_HARM = 60_000;
/** Scenarios differ widely in size, so one may take this many times its even share of the second look. */
const SHARES = 4;
const MOST_SCHEDULES_WITHOUT_A_LOCK = 5;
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
  #spare: number;
  #awaitingSecondLook = 1;
  /** What is being searched, in case the ring's code hangs. */
  #current: Omit<Failure, "problem"> | undefined;

  constructor(
    private readonly lab: Laboratory,
    private readonly context: StageContext,
    readonly bounds: Bounds,
  ) {
    this.#deadline = realNow() + context.seconds * 1000;
    this.#spare = bounds.secondLook;
  }

  /** Every scenario gets a first look before any gets a long one, so that a fault is found soon wherever it is. */
  run(): Promise<void> {
    return this.#guarded(async () => {
      const groups = await this.#plan();
      this.tally.planned = groups.flat().length;
      await this.#searchAll(groups, (group) => this.#firstLook(group));
      const unfinished = groups.map((group) => group.filter((scenario) => !this.tally.isComplete(scenario)));
      // The largest come last, and get what the others have left.
      unfinished.sort((one, other) => (one[0]?.calls.length ?? 0) - (other[0]?.calls.length ?? 0));
      this.#awaitingSecondLook = unfinished.flat().length;
      await this.#searchAll(
        unfinished.filter(({ length }) => length > 0),
        (group) => this.#secondLook(group),
      );
    });
  }

  /** If the schedule no longer shows the failure, the ring has changed, and the scenario's others are tried too. */
  replay(run: Run, clause: string): Promise<void> {
    const { scenario } = run;
    this.tally.planned = 1;
    for (const waived of Object.keys(this.lab.ring.waive)) if (waived !== clause) this.#excused.add(waived as ClauseId);
    return this.#guarded(async () => {
      const failure =
        (await this.#supervise(() => this.#follow(run))) ?? (await this.#supervise(() => this.#secondLook([scenario])));
      if (failure) await this.#conclude(failure);
    });
  }

  *#follow(run: Run): Task<Failure | undefined> {
    const searcher = this.#searcherFor(run.scenario.size);
    this.#current = { searcher, scenario: run.scenario };
    const problem = yield* follow(searcher, run);
    return problem && { ...this.#current, problem };
  }

  async #plan(): Promise<Group[]> {
    const { ring, shard, effort } = this.context;
    const probe = probeFor(ring, this.bounds);
    this.tally.planned = planFor(ring, this.bounds).flat().length;
    const { schedules } = await this.#supervise(() => {
      const searcher = this.#searcherFor(probe.size);
      this.#current = { searcher, scenario: probe };
      return searcher.search(probe, this.bounds.firstLook, () => false);
    });
    const isLocking = effort !== "thorough" && schedules > MOST_SCHEDULES_WITHOUT_A_LOCK;
    return planFor(ring, this.bounds, isLocking).filter((_, index) => inShard(shard, index));
  }

  async #searchAll(groups: readonly Group[], search: (group: Group) => Task<Failure | undefined>): Promise<void> {
    for (let index = 0; index < groups.length && !this.stoppedBecause; ) {
      const failure = await this.#supervise(() => search(groups[index]));
      // After a waived failure the group is searched again, for the other clauses.
      if (failure) await this.#conclude(await this.#smallest(failure, groups.slice(index)));
      else index++;
    }
  }

  *#firstLook(group: Group): Task<Failure | undefined> {
    const searcher = this.#searcherFor(group[0].size);
    for (const scenario of group) {
      const failure = yield* this.#search(searcher, scenario, this.bounds.firstLook, 1);
      if (failure) return failure;
    }
    return undefined;
  }

  *#secondLook(group: Group): Task<Failure | undefined> {
    const searcher = this.#searcherFor(group[0].size);
    for (const scenario of group) {
      const before = searcher.work;
      const share = Math.min(this.#spare, (SHARES * this.#spare) / Math.max(1, this.#awaitingSecondLook--));
      const failure = share > this.bounds.firstLook / 2 ? yield* this.#search(searcher, scenario, share) : undefined;
      if (failure) return failure;
      this.#spare -= searcher.work - before;
    }
    return undefined;
  }

  *#search(searcher: Searcher, scenario: Scenario, limit: number, mostSwitches?: number): Task<Failure | undefined> {
    this.#current = { searcher, scenario };
    const result = yield* searcher.search(scenario, limit, undefined, mostSwitches);
    if (result.problem) return { searcher, scenario, problem: result.problem };
    this.tally.add(scenario, searcher.specimen.capacity, result);
    return undefined;
  }

  *#findHarm(groups: readonly Group[]): Task<Failure | undefined> {
    let left = WORK_FOR_HARM;
    for (const group of groups) {
      const searcher = this.#searcherFor(group[0].size);
      for (const scenario of group) {
        const { problem } = yield* searcher.search(scenario, this.bounds.firstLook, SHOWS_HARM, 1);
        if (problem) return { searcher, scenario, problem };
        if (searcher.work > left) return undefined;
      }
      left -= searcher.work;
    }
    return undefined;
  }

  /** The failure stands whatever goes wrong on the way to a better one. */
  async #smallest(failure: Failure, remaining: readonly Group[]): Promise<Failure> {
    const deadline = Math.max(this.#deadline, realNow() + SHRINKING_MS);
    let smallest = failure;
    try {
      if (failure.problem.kind === "race" && !SHOWS_HARM(failure.problem)) {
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
      return new Searcher(this.lab.specimen(size), this.#excused, this.bounds.delays);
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
