import type { Patch, SharedMemory } from "./memory.js";
import { olderValuesFor } from "./older-values.js";
import { currentCall, runningThread, type RunState } from "./state.js";
import { answersTo, type ThreadCall, LATE, type ThreadStep } from "./step.js";
import type { Surroundings } from "./step-log.js";
import type { Task } from "./task.js";
import type { StepTree } from "./step-tree.js";

/** What can happen next. */
export interface Choices {
  /** The steps that can be taken, those of the thread that ran last first. */
  readonly moves: readonly ThreadStep[];
  /** The loops in which threads are caught until another changes what they read. */
  readonly spins: readonly ThreadStep[];
}

/** A step that has yet to be learnt. */
interface Unknown {
  readonly thread: number;
  readonly call: ThreadCall;
  readonly surroundings: Surroundings;
  /** The older value that its load returns. */
  readonly older?: Patch;
}

/** Says what the threads can do in any state of a run. */
export class Scheduler {
  /** The state and the thread whose code ran last: the ones to blame if it never came back. */
  lastRun: { readonly state: RunState; readonly thread: number } | undefined;
  readonly #memory: SharedMemory;
  /** The state whose memory `#memory` holds. */
  #current: RunState | undefined;
  #unknown: Unknown | undefined;

  constructor(readonly threads: StepTree) {
    this.#memory = threads.initial.clone();
  }

  /** @param maySwitch If not, and the running thread can go on, the others are not asked. */
  *options(state: RunState, maySwitch = true): Task<Choices> {
    for (;;) {
      const options = this.knownOptions(state, maySwitch);
      if (options) return options;
      const { thread, call, surroundings, older } = this.#unknown as Unknown;
      this.lastRun = { state, thread };
      const memory = older ? surroundings.memory.clone() : surroundings.memory;
      if (older) memory.write(older);
      yield* this.threads.learn(thread, state.latest[thread], call, { ...surroundings, memory });
    }
  }

  /** The same, unless a thread's code would have to be run. */
  knownOptions(state: RunState, maySwitch = true): Choices | undefined {
    const memory = this.memoryAt(state);
    const { waiters, latest } = state;
    const first = runningThread(state);
    const moves: ThreadStep[] = [];
    const spins: ThreadStep[] = [];
    for (let turn = 0; turn < latest.length; turn++) {
      if (turn === 1 && !maySwitch && first !== undefined && moves.length > 0) break;
      const thread = ((first ?? 0) + turn) % latest.length;
      const call = currentCall(state, thread);
      const last = latest[thread];
      if (!call || (last?.ending && last.ending.kind !== "returned")) continue;
      for (const answer of answersTo(last?.pause, thread, waiters)) {
        if (answer === LATE && last?.pause?.kind === "clock" && isAlone(state)) continue;
        const surroundings = { memory, waiters, answer };
        const step = this.threads.recall(thread, last, call, surroundings);
        if (!step) {
          this.#unknown = { thread, call, surroundings };
          return undefined;
        }
        (step.ending?.kind === "spins" ? spins : moves).push(step);
        for (const older of olderValuesFor(state, step, this.threads.initial)) {
          memory.apply(older);
          const stale = this.threads.recall(thread, last, call, surroundings);
          memory.revert(older);
          if (!stale) {
            this.#unknown = { thread, call, surroundings, older };
            return undefined;
          }
          if (!moves.includes(stale)) moves.push(stale);
        }
      }
    }
    return { moves, spins };
  }

  /** What memory holds in a state. It is valid until this scheduler is asked about another. */
  memoryAt(state: RunState): SharedMemory {
    const ahead: ThreadStep[] = [];
    let from = this.#current;
    let to: RunState | undefined = state;
    while (from !== to && (from?.step || to?.step)) {
      if (from?.step && from.time >= (to as RunState).time) {
        for (let index = from.step.writes.length; index-- > 0; ) this.#memory.revert(from.step.writes[index]);
        from = from.parent;
      } else {
        ahead.push(to?.step as ThreadStep);
        to = to?.parent;
      }
    }
    for (let index = ahead.length; index-- > 0; ) for (const patch of ahead[index].writes) this.#memory.apply(patch);
    this.#current = state;
    return this.#memory;
  }
}

/** A phase of one thread only prepares or inspects, so it is not held up. */
function isAlone({ script, phase }: RunState): boolean {
  return script.phases[phase].reduce((busy, calls) => busy + Math.sign(calls.length), 0) === 1;
}
