import { Unobservable } from "./unobservable.js";
import { StepBuilder, mix } from "./step-builder.js";
import type { SharedMemory } from "./memory.js";
import {
  type Answer,
  answersTo,
  type ThreadCall,
  type CallEnding,
  ON_TIME,
  type Pause,
  type ThreadStep,
} from "./step.js";
import { afterSignal, type WaitListChange, type Waiter, wokenBy } from "./waiters.js";

/** What the other threads have left for one that is about to take a step. */
export interface Surroundings {
  readonly memory: SharedMemory;
  readonly waiters: readonly Waiter[];
  readonly answer: Answer;
  /** The step's operation is to fail, or its wait to end, for no reason. */
  readonly isSpurious?: boolean;
}

/** The memory that a ring's code really runs on, and a copy that stays one step behind it. */
export interface Workspace {
  readonly scratch: SharedMemory;
  readonly behind: SharedMemory;
}

/** A call to run, and how. */
export interface CallRequest {
  readonly thread: number;
  readonly call: ThreadCall;
  /** The thread's last step before the call. */
  readonly previous: ThreadStep | undefined;
  /** The steps of this call that are known. They are played back. */
  readonly known: readonly ThreadStep[];
  /** Where the call goes on from there. Without it, the known steps are all that is wanted. */
  readonly surroundings?: Surroundings;
}

/**
 * The steps of one call. JavaScript cannot suspend a thread in mid-call, so the call is run again: while the known steps
 * play back, memory is made to hold what each of them read. From there it records, as if the thread ran on alone.
 */
export class StepLog {
  builder = new StepBuilder();
  answer: Answer = ON_TIME;
  /** How many steps have ended. */
  position = 0;
  readonly recorded: ThreadStep[] = [];
  #waiters: readonly Waiter[] = [];
  #notifies = 0;
  #mayBeSpurious = false;
  #isSpurious = false;

  constructor(
    readonly request: CallRequest,
    private readonly workspace: Workspace,
  ) {
    this.#begin(undefined);
  }

  /** The step that is being played back, if one is. */
  get playing(): ThreadStep | undefined {
    return this.request.known[this.position];
  }

  signal(signal: WaitListChange): void {
    this.builder.signal(signal);
    this.#waiters = afterSignal(this.#waiters, this.request.thread, signal);
  }

  /** Whether an operation that may be spurious is. Only a step's first can be. */
  decideSpurious(): boolean {
    if (this.#mayBeSpurious) return false;
    this.#mayBeSpurious = true;
    return this.#isSpurious;
  }

  /** How many a `notify` wakes. */
  wakes(address: number, count: number): number {
    if (!this.playing) return wokenBy(this.#waiters, address, count).length;
    return this.playing.signals.filter((signal) => signal.kind === "notify")[this.#notifies++]?.woken ?? 0;
  }

  /** Ends a step and begins the next. False if there is none: the thread sleeps for good, or no more is wanted. */
  cut(plainHash: number, pause?: Pause): boolean {
    const isLast = this.playing?.ending?.kind === "returned" || this.playing?.ending?.kind === "threw";
    this.#end(plainHash, pause, undefined);
    return this.#begin(pause) || isLast;
  }

  /** Ends the call. If it has done nothing since its last step, it ends with that step. */
  close(plainHash: number, ending: CallEnding): void {
    const last = this.recorded.at(-1);
    const isFinished = ending.kind === "returned" || ending.kind === "threw";
    if (last && !last.pause && isFinished && this.builder.isEmpty) last.ending = ending;
    else if (this.playing || this.request.surroundings) this.#end(plainHash, undefined, ending);
    else if (!this.builder.isEmpty) throw diverged();
    if (this.playing || (this.request.surroundings && this.recorded.length === 0)) throw diverged();
  }

  #end(plainHash: number, pause: Pause | undefined, ending: CallEnding | undefined): void {
    const { thread, call, known, surroundings } = this.request;
    const { builder, playing, answer } = this;
    builder.fingerprint = mix(builder.fingerprint, plainHash);
    const isAsBefore = ending?.kind === "spins" || playing?.fingerprint === builder.fingerprint;
    if (playing ? !isAsBefore : !surroundings) throw diverged();
    if (!playing) {
      const previous = this.recorded.at(-1) ?? known.at(-1) ?? this.request.previous;
      const effects = builder.finish(this.workspace.behind, this.workspace.scratch);
      this.recorded.push({
        thread,
        call,
        previous,
        next: [],
        opens: this.position === 0,
        answer,
        mayBeSpurious: this.#mayBeSpurious,
        isSpurious: this.#isSpurious,
        pause,
        ending,
        ...effects,
      });
    }
    this.position++;
    this.builder = new StepBuilder();
    this.#notifies = 0;
    this.#mayBeSpurious = this.#isSpurious = false;
  }

  #begin(pause: Pause | undefined): boolean {
    const { thread, known, surroundings } = this.request;
    const { scratch, behind } = this.workspace;
    if (this.playing) {
      for (const patch of this.playing.reads) scratch.write(patch);
      this.answer = this.playing.answer;
      this.#isSpurious = this.playing.isSpurious;
    } else if (!surroundings) {
      return false;
    } else if (this.position === known.length) {
      scratch.copyFrom(surroundings.memory);
      behind.copyFrom(surroundings.memory);
      this.#waiters = surroundings.waiters;
      this.answer = surroundings.answer;
      this.#isSpurious = surroundings.isSpurious ?? false;
    } else {
      [this.answer] = answersTo(pause, thread, this.#waiters);
    }
    return this.answer !== undefined;
  }
}

function diverged(): Unobservable {
  return new Unobservable("does not repeat itself: given the same values, a second run did something else");
}
