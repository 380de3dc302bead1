import type { Patch, SharedMemory } from "./memory.js";
import { olderValuesFor } from "./older-values.js";
import { onlyRetries } from "./retries.js";
import { currentCall, runningThread, type RunState } from "./state.js";
import { answersTo, type ThreadCall, LATE, type ThreadStep, timesOut } from "./step.js";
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

/** Which steps may be chosen, so that no code is run to find the others. */
export interface StepInterest {
  /** Once one of these threads can go on, no other is asked. */
  readonly preferred?: readonly number[];
  /** Whether a thread may be held up before it reads the clock. */
  readonly holdsUp?: boolean;
  /** Whether a spurious failure or wake-up is wanted even where the call only tries again. */
  readonly withRetries?: boolean;
}

/** A step that has yet to be learnt. */
interface Unknown {
  readonly thread: number;
  readonly call: ThreadCall;
  readonly surroundings: Surroundings;
  /** The older value that its load returns. */
  readonly older?: Patch;
  /** The step is known, and is this one. What is not is whether its call only tries again if it is spurious. */
  readonly mayRetry?: ThreadStep;
}

/** Says what the threads can do in any state of a run. */
export class Scheduler {
  /** The state and the thread whose code ran last: the ones to blame if it never came back. */
  lastRun: { readonly state: RunState; readonly thread: number } | undefined;
  readonly #memory: SharedMemory;
  #spare: SharedMemory | undefined;
  /** The state whose memory `#memory` holds. */
  #current: RunState | undefined;
  #unknown: Unknown | undefined;
  readonly #retries = new WeakMap<ThreadStep, boolean>();

  constructor(readonly threads: StepTree) {
    this.#memory = threads.initial.clone();
  }

  *options(state: RunState, interest?: StepInterest): Task<Choices> {
    for (;;) {
      const options = this.knownOptions(state, interest);
      if (options) return options;
      const { thread, call, surroundings, older, mayRetry } = this.#unknown as Unknown;
      this.lastRun = { state, thread };
      const memory = older || mayRetry ? this.#copyOf(surroundings.memory) : surroundings.memory;
      if (older) memory.write(older);
      if (mayRetry)
        this.#retries.set(mayRetry, yield* onlyRetries(this.threads, mayRetry, { ...surroundings, memory }));
      else yield* this.threads.learn(thread, state.latest[thread], call, { ...surroundings, memory });
    }
  }

  /** A copy that may be changed. It is valid until another is made. */
  #copyOf(memory: SharedMemory): SharedMemory {
    this.#spare ??= memory.clone();
    this.#spare.copyFrom(memory);
    return this.#spare;
  }

  /** The same, unless a thread's code would have to be run. */
  knownOptions(state: RunState, interest: StepInterest = {}): Choices | undefined {
    const { preferred = [] } = interest;
    const choices = { moves: [], spins: [] };
    for (const thread of preferred) {
      if (!this.#addSteps(state, thread, interest, choices)) return undefined;
      if (!choices.moves.every(timesOut)) return choices;
    }
    const first = runningThread(state) ?? 0;
    for (let turn = 0; turn < state.latest.length; turn++) {
      const thread = (first + turn) % state.latest.length;
      if (!preferred.includes(thread) && !this.#addSteps(state, thread, interest, choices)) return undefined;
    }
    return choices;
  }

  /** False if one of the thread's next steps is not known. */
  #addSteps(
    state: RunState,
    thread: number,
    { holdsUp = true, withRetries = false }: StepInterest,
    to: Record<keyof Choices, ThreadStep[]>,
  ): boolean {
    const memory = this.memoryAt(state);
    const { waiters } = state;
    const call = currentCall(state, thread);
    const last = state.latest[thread];
    if (!call || (last?.ending && last.ending.kind !== "returned")) return true;
    for (const answer of answersTo(last?.pause, thread, waiters)) {
      if (answer === LATE && last?.pause?.kind === "clock" && (!holdsUp || isAlone(state))) continue;
      const surroundings = { memory, waiters, answer };
      const step = this.threads.recall(thread, last, call, surroundings);
      if (!step) {
        this.#unknown = { thread, call, surroundings };
        return false;
      }
      (step.ending?.kind === "spins" ? to.spins : to.moves).push(step);
      for (const older of olderValuesFor(state, step, this.threads.initial)) {
        memory.apply(older);
        const stale = this.threads.recall(thread, last, call, surroundings);
        memory.revert(older);
        if (!stale) {
          this.#unknown = { thread, call, surroundings, older };
          return false;
        }
        // A loop sees the newest value in the end.
        if (!stale.isLoop && stale.ending?.kind !== "spins" && !to.moves.includes(stale)) to.moves.push(stale);
      }
      const mayBeSpurious = step.mayBeSpurious && !step.isLoop && !state.spurious && !isAlone(state);
      if (mayBeSpurious && !this.#addSpurious(step, surroundings, withRetries, to.moves)) return false;
    }
    return true;
  }

  /** Adds the step that stands in for one whose operation is spurious. False if that is not known. */
  #addSpurious(step: ThreadStep, usual: Surroundings, withRetries: boolean, moves: ThreadStep[]): boolean {
    const { thread, call, previous } = step;
    const isLeftOut = !withRetries && this.#retries.get(step);
    if (isLeftOut) return true;
    if (isLeftOut === undefined) {
      this.#unknown = { thread, call, surroundings: usual, mayRetry: step };
      return false;
    }
    const surroundings = { ...usual, isSpurious: true };
    const spurious = this.threads.recall(thread, previous, call, surroundings);
    if (spurious) moves.push(spurious);
    else this.#unknown = { thread, call, surroundings };
    return spurious !== undefined;
  }

  /** What memory holds in a state. It is valid until this scheduler is asked about another. */
  memoryAt(state: RunState): SharedMemory {
    if (state === this.#current) return this.#memory;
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
