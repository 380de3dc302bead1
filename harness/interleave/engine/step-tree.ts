import { withRoomToGrow } from "../instrument/growth.js";
import { carry } from "../instrument/handle.js";
import { LiveThread, type Perform } from "./live-thread.js";
import { Unobservable } from "./unobservable.js";
import { EndlessLoops } from "./loops.js";
import { SharedMemory } from "./memory.js";
import type { NoteListener } from "./note.js";
import type { ThreadCall, ThreadStep } from "./step.js";
import type { Surroundings, Workspace } from "./step-log.js";
import type { Task } from "./task.js";
import { wakesTheSame } from "./waiters.js";

/** Code that runs in several threads, which share nothing but the memory in `handle`. */
export interface ThreadProgram {
  readonly threads: number;
  /** Each thread gets a structured clone. */
  readonly handle: unknown;
  /** Makes a thread's code afresh. It must not touch shared memory: `receive` gives the handle during a call. */
  load(thread: number, receive: () => unknown): Perform | Promise<Perform>;
}

/** How many live threads are kept waiting between calls. */
const MOST_PARKED = 64;

const WORK_TO_START = 60;
const WORK_TO_RECORD = 3;
const OPERATIONS_A_UNIT = 8;

function workOf(steps: readonly ThreadStep[]): number {
  return steps.reduce(
    (sum, { operations, ending }) => sum + 1 + (ending?.kind === "spins" ? 0 : operations / OPERATIONS_A_UNIT),
    0,
  );
}

/** Two buffer objects may be the same memory, as a WebAssembly.Memory and its buffer are after a clone. */
function isSameMemory(one: SharedArrayBuffer, other: SharedArrayBuffer): boolean {
  if (one === other || one.byteLength === 0 || other.byteLength === 0) return one === other;
  const [first, second] = [new Uint8Array(one), new Uint8Array(other)];
  const before = second[0];
  first[0] ^= 1;
  const follows = second[0] !== before;
  first[0] ^= 1;
  return follows;
}

/** A thread's steps up to `last`, call by call. */
function callsUpTo(last: ThreadStep | undefined): ThreadStep[][] {
  const steps: ThreadStep[] = [];
  for (let step = last; step; step = step.previous) steps.push(step);
  const calls: ThreadStep[][] = [];
  for (const step of steps.reverse()) {
    if (step.opens) calls.push([]);
    calls[calls.length - 1].push(step);
  }
  return calls;
}

/** All that is known of how a program's threads behave. It runs their code only for a step that it has not seen. */
export class StepTree {
  /** The program's memory before any thread has run. */
  readonly initial: SharedMemory;
  /** A measure of the time spent in the threads' code that is the same on every machine. One unit is about one state. */
  work = 0;
  readonly #places = new Map<SharedArrayBuffer, number>();
  readonly #workspace: Workspace;
  readonly #firstSteps: ThreadStep[] = [];
  readonly #parked = new Map<ThreadStep | undefined, LiveThread>();

  constructor(
    readonly program: ThreadProgram,
    private readonly loops = new EndlessLoops(),
  ) {
    const buffers: SharedArrayBuffer[] = [];
    carry(program.handle, (buffer) => {
      const same = buffers.findIndex((known) => isSameMemory(known, buffer));
      this.#places.set(buffer, same < 0 ? buffers.push(buffer) - 1 : same);
      return undefined;
    });
    if (buffers.length === 0) throw new Unobservable("has no shared memory in its handle");
    this.initial = SharedMemory.copyOf(buffers.map(withRoomToGrow));
    this.#workspace = { scratch: this.initial.clone(true), behind: this.initial.clone() };
  }

  /** The step that a thread takes after `last` in these surroundings, if it has been seen. */
  recall(
    thread: number,
    last: ThreadStep | undefined,
    call: ThreadCall,
    { memory, waiters, answer, isSpurious = false }: Surroundings,
  ): ThreadStep | undefined {
    return (last?.next ?? this.#firstSteps).find(
      (step) =>
        step.thread === thread &&
        step.answer === answer &&
        step.isSpurious === isSpurious &&
        step.call.key === call.key &&
        step.reads.every((patch) => memory.holds(patch)) &&
        wakesTheSame(waiters, thread, step.signals),
    );
  }

  /** Finds that step by running the thread's code, and learns the rest of its call on the way. */
  *learn(thread: number, last: ThreadStep | undefined, call: ThreadCall, surroundings: Surroundings): Task<void> {
    const finished = callsUpTo(last);
    const known = last && !last.ending ? (finished.pop() as ThreadStep[]) : [];
    const previous = finished.at(-1)?.at(-1);
    const live = this.#parked.get(previous) ?? (yield* this.#start(thread, finished));
    this.#parked.delete(previous);
    yield;
    const steps = yield* live.run({ thread, call, previous, known, surroundings });
    this.work += workOf(known) + WORK_TO_RECORD * steps.length + workOf(steps);
    for (const step of steps) (step.previous?.next ?? this.#firstSteps).push(step);
    const final = steps[steps.length - 1];
    if (final.ending?.kind === "returned") this.#park(final, live);
  }

  /** Plays a thread's steps up to `last` back in front of a listener. */
  *show(last: ThreadStep, listener: NoteListener): Task<void> {
    yield* this.#start(last.thread, callsUpTo(last), listener);
  }

  *#start(thread: number, calls: readonly ThreadStep[][], listener?: NoteListener): Task<LiveThread> {
    this.work += WORK_TO_START + workOf(calls.flat());
    const { blocks } = this.#workspace.scratch;
    const receive = (): unknown => carry(this.program.handle, (buffer) => blocks[this.#places.get(buffer) as number]);
    const loaded = this.program.load(thread, receive);
    const live = new LiveThread(
      (loaded instanceof Promise ? yield loaded : loaded) as Perform,
      this.#workspace,
      this.loops,
    );
    for (const known of calls)
      yield* live.run({ thread, call: known[0].call, previous: known[0].previous, known }, listener);
    return live;
  }

  #park(at: ThreadStep, live: LiveThread): void {
    this.#parked.set(at, live);
    if (this.#parked.size > MOST_PARKED) this.#parked.delete(this.#parked.keys().next().value);
  }
}
