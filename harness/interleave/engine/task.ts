import type { Deadline } from "../../../core/deadline.js";
import { guarded, OutOfTime, TIMED_OUT, microtasksDone } from "../../../core/guard.js";
import { processorMs, realNow } from "../../../core/processor-time.js";
import { running } from "../instrument/observer.js";
import { Unobservable, WORKS_BETWEEN_CALLS } from "./unobservable.js";

/**
 * Work that is synchronous nearly always. It yields a promise when a ring's code has to be awaited, and nothing to
 * take a break, as it must before it runs a ring's code on a new path. Unlike an async function, all that it runs can be put under one watchdog.
 */
export type Task<T> = Generator<Promise<unknown> | undefined, T, unknown>;

/** A ring's code ran for a long time, and in that time never came back to the explorer. */
export class SilentLoop extends Error {}

export interface Supervision {
  readonly deadline?: Deadline;
  /** Called many times a second. */
  onBreak?(): void;
}

const SLICE_MS = 40;
const WATCHDOG_MS = 1200;
const SLEEPS_UNSEEN = "sleeps in a way that the explorer cannot end";

type Progress<T> = IteratorResult<Promise<unknown> | undefined, T>;

/** Runs a task until it awaits, ends or has had its slice of time. Undefined if the watchdog had to stop it. */
function runSlice<T>(task: Task<T>, timeout: number): Progress<T> | undefined {
  const progress = guarded(() => {
    const end = realNow() + SLICE_MS;
    let next = task.next();
    while (!next.done && !next.value && realNow() < end) next = task.next();
    return next;
  }, timeout);
  return progress === TIMED_OUT ? undefined : progress;
}

/**
 * Runs a task to its end. If the watchdog stops it in a ring's call that has taken nearly all of the slice, that is a
 * `SilentLoop`. Otherwise the step is only slow, and the task is started again with more patience.
 */
export async function supervise<T>(start: () => Task<T>, { deadline, onBreak }: Supervision = {}): Promise<T> {
  let timeout = WATCHDOG_MS;
  for (let task = start(); !deadline?.hasPassed; onBreak?.()) {
    const [began, processorBefore] = [realNow(), processorMs()];
    let progress = runSlice(task, timeout);
    // The watchdog costs a thread each time, so what follows an await goes without it for the rest of a slice.
    const end = progress?.value ? realNow() + SLICE_MS : 0;
    while (progress && !progress.done && (progress.value || realNow() < end))
      progress = task.next(await progress.value);
    if (!progress) {
      const isSilent = (running.observer?.silentFor() ?? 0) >= 0.8 * (realNow() - began);
      running.observer = undefined;
      if (isSilent)
        throw processorMs() - processorBefore >= timeout / 2 ? new SilentLoop() : new Unobservable(SLEEPS_UNSEEN);
      timeout = Math.min(2 * timeout, 5 * WATCHDOG_MS);
      task = start();
    }
    await microtasksDone();
    if (running.hasStrayed) throw new Unobservable(WORKS_BETWEEN_CALLS);
    if (progress?.done) return progress.value;
  }
  throw new OutOfTime();
}
