import type { ClauseId } from "../../spec/clauses.js";
import { clauseOfThrown } from "../../spec/errors.js";
import type { Race } from "./engine/happens-before.js";
import type { Choices, Scheduler } from "./engine/scheduler.js";
import { currentCall, isComplete, type RunState } from "./engine/state.js";
import type { ThreadStep } from "./engine/step.js";
import { Case } from "./oracle/case.js";
import { historyOf } from "./oracle/history.js";
import { judgeHistory } from "./oracle/oracle.js";
import { isStall } from "./oracle/stalls.js";
import type { Violation } from "./oracle/violation.js";
import type { RingCall } from "./ring/calls.js";
import type { RingInstance } from "./ring/target.js";

/** What is wrong in a state of a run. */
export type RunProblem = { readonly clause: ClauseId; readonly state: RunState } & (
  | { readonly kind: "result"; readonly violation: Violation }
  /** With the wrong result that it led to, if it led to one. */
  | { readonly kind: "race"; readonly race: Race; readonly violation?: Violation }
  | { readonly kind: "threw"; readonly error: unknown }
  | { readonly kind: "outside" }
  /** No thread can go on. Those that are not asleep are in these loops. */
  | { readonly kind: "stuck"; readonly spins: readonly ThreadStep[] }
  /** A thread sleeps for a lock that has been released. */
  | { readonly kind: "unwoken"; readonly thread: number }
  /** A thread's next step never comes to an end. */
  | { readonly kind: "hang"; readonly thread: number }
);

const OUT_OF_BOUNDS = /out of bounds|outside (of )?(the |buffer )?bounds|invalid atomic access index/i;

/** Says what, if anything, is wrong in each state that a search reaches. */
export class Judge {
  /** How many runs it has seen to their end. */
  schedules = 0;
  readonly #stalls = new WeakSet<RunState>();

  /** @param excused The clauses whose failure is not to be reported. */
  constructor(
    private readonly instance: RingInstance,
    private readonly scheduler: Scheduler,
    private readonly excused: ReadonlySet<ClauseId>,
  ) {}

  /** A race is reported at the end of its run, so that what came of it can be shown too. */
  inspect(state: RunState, options: Choices): RunProblem | "skip" | undefined {
    const problem = this.#problemIn(state, options);
    if (!problem && options.moves.length > 0) return undefined;
    if (problem || isComplete(state)) this.schedules++;
    const { race } = state.order;
    if (race && !this.excused.has("memory.no-race") && !this.#comesOfDiscard(race, problem)) {
      return {
        kind: "race",
        clause: "memory.no-race",
        state,
        race,
        violation: problem?.kind === "result" ? problem.violation : undefined,
      };
    }
    return problem && !this.excused.has(problem.clause) ? problem : "skip";
  }

  /** A discard that goes wrong lets the two sides into the same slots. The race is then only its consequence. */
  #comesOfDiscard({ earlier, later }: Race, problem: RunProblem | undefined): boolean {
    if (!problem?.clause.endsWith(".discards") || this.excused.has(problem.clause)) return false;
    return [earlier, later].every(({ step }) => (step.call as RingCall).kind !== "discard");
  }

  #problemIn(state: RunState, options: Choices): RunProblem | undefined {
    const ending = state.step?.ending;
    if (ending?.kind === "outside") return { kind: "outside", clause: "memory.in-bounds", state };
    if (ending?.kind === "threw") {
      const { error } = ending;
      const isOutside = error instanceof RangeError && OUT_OF_BOUNDS.test(error.message);
      return { kind: "threw", clause: isOutside ? "memory.in-bounds" : clauseOfThrown(error), state, error };
    }
    if (isComplete(state)) {
      const violation = judgeHistory(new Case(historyOf(state, this.#stalls), this.instance, this.instance.size));
      return violation && { kind: "result", clause: violation.clause, state, violation };
    }
    if (options.moves.length === 0) return this.#deadEnd(state, options);
    return isStall(state, options) ? this.#stall(state, options) : undefined;
  }

  #deadEnd(state: RunState, { spins }: Choices): RunProblem | undefined {
    const unfinished = state.latest.filter((_, thread) => currentCall(state, thread));
    // A loop that takes and releases a lock may have been cut while it held it. The others get their turn in other runs.
    if (
      unfinished.length > 1 &&
      spins.some(({ accesses }) => accesses.filter(({ mode }) => mode !== "load" && mode !== "read").length > 1)
    ) {
      return undefined;
    }
    return { kind: "stuck", clause: "threads.progress", state, spins };
  }

  /** Whether a wait should have been woken is for the oracle to say, once it knows what was in the ring. */
  #stall(state: RunState, { moves }: Choices): RunProblem | undefined {
    this.#stalls.add(state);
    const memory = this.scheduler.memoryAt(state);
    const unwoken = moves.find(
      ({ call, previous }) =>
        (call as RingCall).kind !== "wait" && !(previous as ThreadStep).reads.every((patch) => memory.holds(patch)),
    );
    return unwoken && { kind: "unwoken", clause: "threads.progress", state, thread: unwoken.thread };
  }
}
