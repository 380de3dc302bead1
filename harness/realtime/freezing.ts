import { type Deadline, NO_DEADLINE } from "../../core/deadline.js";
import { OutOfTime } from "../../core/guard.js";
import type { RacingScenario } from "../../core/racing-scenario.js";
import { threadNames } from "../../core/scenario.js";
import type { ClauseId } from "../../spec/clauses.js";
import { describeThrown } from "../../spec/errors.js";
import { counted } from "../../spec/phrases.js";
import type { Finding, StageContext } from "../../spec/stage.js";
import { Unobservable } from "../interleave/engine/unobservable.js";
import { SilentLoop, supervise, type Task } from "../interleave/engine/task.js";
import { describeSolo, freezeEverywhere, type SoloRun } from "../interleave/frozen.js";
import { withScriptTarget } from "../interleave/ring/script-target.js";
import { type ExplorerTarget, instanceOf, type RingInstance } from "../interleave/ring/target.js";
import type { ScenarioGroup } from "../interleave/scenarios/plan.js";
import { frozenInMidCall, type SoloViolation, violationsIn } from "./solo-rules.js";

/** What freezing threads has shown. */
export interface FreezingResult {
  /** At most one for each clause. */
  readonly failures: Finding[];
  /** Why not every scenario was tried. */
  stoppedBecause?: string;
  scenarios: number;
  /** How many calls were run alone. */
  calls: number;
  /** The most atomic operations that one of them took. */
  mostOperations: number;
}

/** Freezes the threads of each scenario in every state that they can reach, and runs each next call alone. */
class Freezer {
  readonly result: FreezingResult = { failures: [], scenarios: 0, calls: 0, mostOperations: 0 };
  #scenario: RacingScenario | undefined;

  constructor(
    private readonly target: ExplorerTarget,
    private readonly context: StageContext,
    private readonly deadline: Deadline,
  ) {}

  async run(groups: readonly ScenarioGroup[]): Promise<void> {
    try {
      for (const group of groups) {
        const instance = instanceOf(this.target, group[0]);
        for (const scenario of group) if (!this.result.stoppedBecause) await this.#examine(instance, scenario);
        if (this.result.stoppedBecause) return;
      }
    } catch (error) {
      this.result.stoppedBecause = this.#explain(error);
    }
  }

  #explain(error: unknown): string {
    if (error instanceof Unobservable) return `the explorer cannot follow this ring, which ${error.reason}`;
    if (error instanceof OutOfTime) return "the time ran out";
    if (error instanceof SilentLoop && this.#scenario) {
      const message = "A call goes round a loop that never ends while the other threads are frozen.";
      this.result.failures.push({
        clause: "realtime.bounded",
        status: "fail",
        message,
        replay: this.#scenario,
      });
      return "realtime.bounded failed";
    }
    const location = this.context.locate(error);
    if (!location) throw error;
    const message = `Making the ring threw: ${describeThrown(error)}`;
    this.result.failures.push({ clause: "call.no-throw", status: "fail", message, location });
    return "the ring threw";
  }

  async #examine(instance: RingInstance, scenario: RacingScenario): Promise<void> {
    const { result } = this;
    this.#scenario = scenario;
    this.context.announce(scenario);
    let runs: SoloRun[] = [];
    await this.#supervise(() => {
      runs = [];
      return freezeEverywhere(instance, scenario, (run) => {
        runs.push(run);
        // Such a ring may take long to go through, and one is enough.
        const clause = run.outcome === "spun" ? "realtime.bounded" : "realtime.no-lock";
        return ["spun", "blocked"].includes(run.outcome) && !this.#isWaived(clause) ? run : undefined;
      });
    });
    result.scenarios++;
    result.calls += runs.length;
    for (const { operations } of runs) result.mostOperations = Math.max(result.mostOperations, operations);
    for (const violation of violationsIn(scenario, runs, this.context.source.native !== undefined)) {
      const { clause } = violation;
      if (result.stoppedBecause || result.failures.some((failure) => failure.clause === clause)) continue;
      result.failures.push(await this.#findingOf(instance, scenario, violation));
      if (clause !== "realtime.quiet-notify" && !this.#isWaived(clause)) result.stoppedBecause = `${clause} failed`;
    }
  }

  #isWaived(clause: ClauseId): boolean {
    return this.context.ring.waive[clause] !== undefined;
  }

  async #findingOf(
    instance: RingInstance,
    scenario: RacingScenario,
    { clause, run, text, verb }: SoloViolation,
  ): Promise<Finding> {
    const { trace, actions } = await this.#supervise(
      () => describeSolo(this.target, instance, scenario, run),
      NO_DEADLINE,
    );
    const names = threadNames(scenario).map((name) => (/\d/.test(name) ? name : `the ${name}`));
    const frozen = frozenInMidCall(run).map((thread) => names[thread]);
    const setting =
      frozen.length > 0 ? `With ${frozen.join(" and ")} frozen in mid-call, ` : "Even with no other call in progress, ";
    const action = actions.find((one) => one.verb === verb) ?? actions.findLast(({ location }) => location);
    return {
      clause,
      status: "fail",
      message: `${setting}${names[run.thread]}'s ${run.call.call.name} ${text}.`,
      trace,
      location: action?.location,
      replay: scenario,
    };
  }

  #supervise<T>(start: () => Task<T>, deadline = this.deadline): Promise<T> {
    const onBreak = (): void => this.context.progress(`${counted(this.result.calls, "call")} with the peer frozen`);
    return supervise(start, { deadline, onBreak });
  }
}

export function freezePeers(
  context: StageContext,
  groups: readonly ScenarioGroup[],
  deadline: Deadline,
): Promise<FreezingResult> {
  return withScriptTarget(context, async (target) => {
    const freezer = new Freezer(target, context, deadline);
    await freezer.run(groups);
    return freezer.result;
  });
}
