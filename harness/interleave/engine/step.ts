import { type Access, conflict } from "./access.js";
import type { Patch } from "./memory.js";
import type { WaitListChange, Waiter } from "./waiters.js";

/** Something that a thread can be asked to do. Calls with the same key are the same. */
export interface ThreadCall {
  readonly key: string;
  /** It is only made while the other threads rest, so it need not be cut into steps. */
  readonly runsAlone?: boolean;
  /** If it is given one. */
  readonly timeoutMs?: number;
}

/** What a thread is told as it resumes: one of these two, or the id of its wait that was notified. */
export type Answer = number;
export const ON_TIME: Answer = 0;
/** A sleep has timed out, or the thread was held up for a long time before it read the clock. */
export const LATE: Answer = -1;

/** A thread that has stopped until it is notified or its time is up. */
export interface Sleep {
  readonly kind: "sleep";
  /** The waits that can end it. */
  readonly waits: readonly number[];
  /** In milliseconds; Infinity if only a `notify` can end it. */
  readonly duration: number;
}

/** A point at which a thread needs an answer. */
export type Pause = Sleep | { readonly kind: "clock" };

/** How a call came to an end, or why it never will. */
export type CallEnding =
  | { readonly kind: "returned"; readonly value: unknown; readonly elapsed: number }
  | { readonly kind: "threw"; readonly error: unknown }
  | { readonly kind: "outside" }
  /** It goes round a loop for as long as nobody changes what it reads. */
  | { readonly kind: "spins" };

/**
 * What a thread does between two points at which another may run: plain accesses, and then one atomic operation.
 * Only the repeated rounds of a loop, and a call that runs alone, put several operations into one step.
 *
 * A thread is a function of what it is told and what it reads, so its steps form a tree: `next` holds those that have
 * been seen to follow, one for each answer and contents of memory.
 */
export interface ThreadStep {
  readonly thread: number;
  readonly call: ThreadCall;
  readonly previous: ThreadStep | undefined;
  readonly next: ThreadStep[];
  /** It is the first of its call. */
  readonly opens: boolean;
  readonly answer: Answer;
  /** It ends in a weak compare-and-swap that could succeed, or in a native wait that could sleep. */
  readonly mayBeSpurious: boolean;
  /** That compare-and-swap fails, or that wait ends at once, for no reason. */
  readonly isSpurious: boolean;
  /** What memory held, where the step read it. */
  readonly reads: readonly Patch[];
  readonly writes: readonly Patch[];
  readonly accesses: readonly Access[];
  readonly signals: readonly WaitListChange[];
  /** The names of the `Atomics` calls that it made, each once. */
  readonly atomics: readonly string[];
  /** How many atomic operations and looks at the clock it stands for. */
  readonly operations: number;
  /** Some of them only repeated others, with the same results. */
  readonly isLoop: boolean;
  /** A hash of all that it did, to tell whether a second run did the same. */
  readonly fingerprint: number;
  readonly pause: Pause | undefined;
  ending: CallEnding | undefined;
}

/** What a paused thread can be told, the likeliest first. Nothing, if it sleeps until it is notified. */
export function answersTo(pause: Pause | undefined, thread: number, waiters: readonly Waiter[]): Answer[] {
  if (!pause) return [ON_TIME];
  if (pause.kind === "clock") return [ON_TIME, LATE];
  const notified = waiters.find(
    (waiter) => waiter.thread === thread && waiter.isNotified && pause.waits.includes(waiter.id),
  );
  if (notified) return [notified.id];
  return pause.duration < Infinity ? [LATE] : [];
}

export function timesOut(step: ThreadStep): boolean {
  return step.answer === LATE && step.previous?.pause?.kind === "sleep";
}

/**
 * Whether taking `first` and then `second` shows all that the other order would. They must not conflict in memory. And
 * a call that begins after another has returned is allowed fewer results than if they overlap, so that order must stay.
 */
export function covers(first: ThreadStep, second: ThreadStep): boolean {
  if (first.thread === second.thread || (first.opens && second.ending)) return false;
  for (const access of first.accesses) for (const other of second.accesses) if (conflict(access, other)) return false;
  return true;
}
