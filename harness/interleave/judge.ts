import { checkHistory } from "../../core/history/check.js";
import type { HistoryViolation } from "../../core/history/history.js";
import type { ClauseId } from "../../spec/clauses.js";
import { clauseOfThrown } from "../../spec/errors.js";
import type { Race } from "./engine/happens-before.js";
import type { Choices, Scheduler } from "./engine/scheduler.js";
import { currentCall, isComplete, type RunState, stateAfter } from "./engine/state.js";
import type { ThreadStep } from "./engine/step.js";
import type { Task } from "./engine/task.js";
import { historyOf } from "./history.js";
import { RacingReads } from "./racing-reads.js";
import { effectOf, type ScriptedCall } from "./ring/calls.js";
import type { RingInstance } from "./ring/target.js";
import { isStall, waitsForPeer } from "./stalls.js";

/** What is wrong in a state of a run. */
export type RunProblem = { readonly clause: ClauseId; readonly state: RunState } & (
  | { readonly kind: "result"; readonly violation: HistoryViolation }
  /** With the wrong result that it led to, if it led to one. */
  | { readonly kind: "race"; readonly race: Race; readonly violation?: HistoryViolation }
  | { readonly kind: "threw"; readonly error: unknown }
  | { readonly kind: "outside" }
  /** No thread can go on. */
  | { readonly kind: "stuck" }
  /** A thread sleeps for a lock that has been released. */
  | { readonly kind: "unwoken"; readonly thread: number }
  /** A thread's next step never comes to an end. */
  | { readonly kind: "hang"; readonly thread: number }
) & {
    /** The loops in which the threads that are not asleep are caught. */
    readonly spins?: readonly ThreadStep[];
  };

/** The end of a run that has a problem, a race, or both. */
export interface SuspectRun {
  readonly state: RunState;
  readonly problem: RunProblem | undefined;
}

const OUT_OF_BOUNDS = /out of bounds|outside (of )?(the |buffer )?bounds|invalid atomic access index/i;

/** Says what, if anything, is wrong in each state that a search reaches. */
export class RunJudge {
  /** How many runs it has seen to their end. */
  schedules = 0;
  readonly #stalls = new WeakSet<RunState>();
  /** Many schedules have the same history. */
  readonly #rightHistories = new Set<string>();
  readonly #racingReads: RacingReads | undefined;

  /** @param excused The clauses whose failure is not to be reported. */
  constructor(
    private readonly instance: RingInstance,
    private readonly scheduler: Scheduler,
    private readonly excused: ReadonlySet<ClauseId>,
  ) {
    if (instance.ring.whenFull === "overwrite") this.#racingReads = new RacingReads(instance, scheduler);
  }

  /** A race is looked at only at the end of its run, so that what came of it can be shown too. */
  inspect(state: RunState, choices: Choices): SuspectRun | undefined {
    const problem = this.#problemIn(state, choices);
    if (!problem && choices.moves.length > 0) return undefined;
    if (problem || isComplete(state)) this.schedules++;
    return problem || state.order.race ? { state, problem } : undefined;
  }

  /** What is to be reported of a run, if anything. */
  *verdict({ state, problem }: SuspectRun): Task<RunProblem | undefined> {
    let race = this.excused.has("memory.no-race") ? undefined : state.order.race;
    if (race && this.#racingReads) race = yield* this.#racingReads.firstHarmfulRace(state);
    if (!race || this.#comesOfDiscard(race, problem))
      return problem && !this.excused.has(problem.clause) ? problem : undefined;
    const violation = problem?.kind === "result" ? problem.violation : undefined;
    return { kind: "race", clause: "memory.no-race", state, race, violation };
  }

  /** A discard that goes wrong lets the two sides into the same slots. The race is then only its consequence. */
  #comesOfDiscard({ earlier, later }: Race, problem: RunProblem | undefined): boolean {
    if (!problem?.clause.endsWith(".discards") || this.excused.has(problem.clause)) return false;
    return [earlier, later].every(({ step }) => effectOf(step) !== "discard");
  }

  #problemIn(state: RunState, choices: Choices): RunProblem | undefined {
    const ending = state.step?.ending;
    if (ending?.kind === "outside") return { kind: "outside", clause: "memory.in-bounds", state };
    if (ending?.kind === "threw") {
      const { error } = ending;
      const isOutside = error instanceof RangeError && OUT_OF_BOUNDS.test(error.message);
      return { kind: "threw", clause: isOutside ? "memory.in-bounds" : clauseOfThrown(error), state, error };
    }
    if (isComplete(state)) return this.#wrongResult(state);
    if (choices.moves.length === 0) return this.#deadEnd(state, choices);
    return isStall(this.instance.ring, state, choices) ? this.#stall(state, choices) : undefined;
  }

  #wrongResult(state: RunState, spins: readonly ThreadStep[] = []): RunProblem | undefined {
    const history = historyOf(spins.reduce(stateAfter, state), this.#stalls, this.instance);
    const key = history.key();
    const violation = this.#rightHistories.has(key) ? undefined : checkHistory(history);
    if (!violation) this.#rightHistories.add(key);
    return violation && { kind: "result", clause: violation.clause, state, violation, spins };
  }

  #deadEnd(state: RunState, { spins }: Choices): RunProblem | undefined {
    const { ring } = this.instance;
    const calls = state.latest.flatMap((_, thread) => (currentCall(state, thread) as ScriptedCall | undefined) ?? []);
    // A loop that takes and releases a lock may have been cut while it held it. The others get their turn in other runs.
    const mayHoldLock = ({ accesses }: ThreadStep): boolean =>
      accesses.filter(({ mode }) => mode !== "load" && mode !== "read").length > 1;
    if (calls.length > 1 && spins.some(mayHoldLock)) return undefined;
    const stuck = { kind: "stuck", clause: "threads.progress", state, spins } as const;
    if (!calls.every((call) => waitsForPeer(ring, call) && (call.timeoutMs ?? Infinity) === Infinity)) return stuck;
    // Calls may wait for ever where the model has nothing for them. But a queue is never both full and empty.
    const effects = new Set(calls.map(({ call }) => call.effect));
    const isDeadlock = effects.has("put") && effects.has("take") && ring.threads !== "broadcast";
    const problem = this.#wrongResult(state, spins) ?? (isDeadlock ? stuck : undefined);
    if (!problem) this.schedules++;
    return problem;
  }

  /** Whether a wait should have been woken is judged with the history, once it is known what was in the ring. */
  #stall(state: RunState, { moves }: Choices): RunProblem | undefined {
    this.#stalls.add(state);
    const memory = this.scheduler.memoryAt(state);
    const unwoken = moves.find(
      ({ call, previous }) =>
        !waitsForPeer(this.instance.ring, call) &&
        !(previous as ThreadStep).reads.every((patch) => memory.holds(patch)),
    );
    return unwoken && { kind: "unwoken", clause: "threads.progress", state, thread: unwoken.thread };
  }
}
