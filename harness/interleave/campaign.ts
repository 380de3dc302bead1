import type { ClauseId } from "../../spec/clauses.js";
import { type Finding, inShard, type StageContext } from "../../spec/stage.js";
import { Unobservable } from "./engine/unobservable.js";
import { Hang, OutOfTime, realNow, supervise, type Task } from "./engine/task.js";
import { explain } from "./explain/explain.js";
import { encodeRun, type Run } from "./replay.js";
import type { ScriptTarget } from "./ring/target.js";
import { BOUNDS } from "./scenarios/effort.js";
import { type Group, planFor } from "./scenarios/plan.js";
import type { Counterexample } from "./search.js";
import { findHarm, shrink } from "./shrink.js";
import { CannotCreate, Survey } from "./survey.js";

/** A finding, with the run behind it unless the ring could not even be made. */
export interface Verdict {
  readonly finding: Finding;
  readonly failure?: Counterexample;
}

/** A failure that is found at the last moment still gets this long to be shrunk. */
const SHRINKING_MS = 1000;

/** Goes through the scenarios for one ring, until a clause that is not waived fails, and explains each failure. */
export class Campaign {
  readonly survey: Survey;
  readonly verdicts: Verdict[] = [];
  /** Why not every scenario was searched. */
  stoppedBecause: string | undefined;
  readonly #deadline: number;

  constructor(
    private readonly target: ScriptTarget,
    private readonly context: StageContext,
  ) {
    this.survey = new Survey(target, BOUNDS[context.effort]);
    this.#deadline = realNow() + context.seconds * 1000;
  }

  run(): Promise<void> {
    const { survey } = this;
    return this.#guarded(async () => {
      // In case the probe for a lock is as far as it gets.
      this.#plan(false);
      const groups = this.#plan(
        this.context.effort !== "thorough" && (await this.#supervise(() => survey.findsLock())),
      );
      await this.#searchAll(groups, (group) => survey.firstLook(group));
      await this.#searchAll(survey.unfinished(groups), (group) => survey.secondLook(group));
    });
  }

  replay(run: Run, clause: string): Promise<void> {
    const { survey } = this;
    survey.tally.planned = 1;
    for (const waived of Object.keys(this.target.ring.waive))
      if (waived !== clause) survey.excused.add(waived as ClauseId);
    return this.#guarded(async () => {
      const failure = await this.#supervise(() => survey.replay(run));
      if (failure) await this.#conclude(failure);
    });
  }

  #plan(isLocking: boolean): Group[] {
    const { ring, effort, shard } = this.context;
    const groups = planFor(ring, BOUNDS[effort], isLocking).filter((_, index) => inShard(shard, index));
    this.survey.tally.planned = groups.flat().length;
    return groups;
  }

  async #searchAll(
    groups: readonly Group[],
    search: (group: Group) => Task<Counterexample | undefined>,
  ): Promise<void> {
    for (let index = 0; index < groups.length && !this.stoppedBecause; ) {
      const failure = await this.#supervise(() => search(groups[index]));
      // After a waived failure the group is searched again, for the other clauses.
      if (failure) await this.#conclude(await this.#smallest(failure, groups.slice(index)));
      else index++;
    }
  }

  /** The failure stands whatever goes wrong on the way to a better one. */
  async #smallest(failure: Counterexample, remaining: readonly Group[]): Promise<Counterexample> {
    const { survey } = this;
    const deadline = Math.max(this.#deadline, realNow() + SHRINKING_MS);
    let best = failure;
    try {
      best = await this.#supervise(() => findHarm(failure, remaining, survey), deadline);
      await this.#supervise(() => shrink(best, survey, (smaller) => (best = smaller)), deadline);
    } catch (error) {
      if (![OutOfTime, Hang, Unobservable, CannotCreate].some((kind) => error instanceof kind)) throw error;
    }
    return best;
  }

  async #conclude(failure: Counterexample): Promise<void> {
    const { searcher, scenario, problem } = failure;
    const { clause } = problem;
    const evidence = await this.#supervise(() => explain(this.target, searcher.instance, scenario, problem), Infinity);
    this.verdicts.push({ finding: { clause, status: "fail", ...evidence, replay: encodeRun(failure) }, failure });
    this.survey.excused.add(clause);
    const goesOn = this.target.ring.waive[clause] !== undefined && problem.kind !== "hang";
    if (!goesOn) this.stoppedBecause = `Stopped when ${clause} failed.`;
  }

  async #guarded(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (error instanceof Hang) await this.#guarded(() => this.#conclude(this.survey.hang()));
      else if (error instanceof Unobservable)
        this.stoppedBecause = `The explorer cannot follow this ring: it ${error.reason}.`;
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

  #supervise<T>(start: () => Task<T>, deadline = this.#deadline): Promise<T> {
    return supervise(start, { deadline, onBreak: () => this.context.progress(this.survey.tally.progress()) });
  }
}
