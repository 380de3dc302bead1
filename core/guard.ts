import { guarded, TIMED_OUT } from "./interrupter.js";
import { OwnTime } from "./own-time.js";

export { guarded, TIMED_OUT };

/** `settled` reads the time this often in its limit. */
const TICKS = 50;

/** Waits for a promise, but no longer than `limitMs` of `OwnTime`. */
export async function settled<T>(promise: Promise<T>, limitMs: number): Promise<T | typeof TIMED_OUT> {
  const period = Math.ceil(limitMs / TICKS);
  let timer: NodeJS.Timeout | undefined;
  const limit = new Promise<typeof TIMED_OUT>((resolve) => {
    let time: OwnTime | undefined;
    timer = setInterval(() => {
      if ((time?.tick(period) ?? 0) + period >= limitMs) resolve(TIMED_OUT);
      time ??= new OwnTime();
    }, period);
  });
  try {
    return await Promise.race([promise, limit]);
  } finally {
    clearInterval(timer);
  }
}

/** A stage's `Deadline` has passed. */
export class OutOfTime extends Error {}

/** Under the time after which the sandbox stops a silent stage. */
export const LONGEST_LIMIT_MS = 6400;

/** Work that may give a promise, after which it is to be called again. */
export type Resumable = () => PromiseLike<unknown> | undefined;

/**
 * Calls `resume` under the guard until it gives no promise, and awaits those that it gives. What follows an `await`
 * inside the ring cannot be stopped; the sandbox catches a loop there. False if it had to be stopped.
 */
export async function finishes(resume: Resumable, limitMs: number): Promise<boolean> {
  for (let pending = guarded(resume, limitMs); pending !== undefined; pending = guarded(resume, limitMs)) {
    if (pending === TIMED_OUT || (await settled(Promise.resolve(pending), limitMs)) === TIMED_OUT) return false;
  }
  return true;
}

/** One try at some work. Where it had to be stopped in the ring's code, `stoppedAt` says how far it had got. */
export interface Attempt<T> {
  readonly value: T;
  readonly hasEnded: boolean;
  readonly stoppedAt?: number | bigint;
}

/**
 * Tells a hang from a slow ring, which gets further when given longer: work is tried again with twice
 * the limit, until it ends, or stops at the same place twice.
 *
 * @param before A try that has been stopped already.
 * @throws OutOfTime if it does neither.
 */
export async function confirmHang<T>(
  attempt: (limitMs: number) => Attempt<T> | Promise<Attempt<T>>,
  firstLimitMs: number,
  before?: Attempt<T>,
): Promise<Attempt<T>> {
  for (let limit = firstLimitMs, last = before; limit <= LONGEST_LIMIT_MS; limit *= 2) {
    const next = await attempt(limit);
    if (next.hasEnded || (next.stoppedAt !== undefined && next.stoppedAt === last?.stoppedAt)) return next;
    last = next;
  }
  throw new OutOfTime();
}

/** Settles once every promise callback that can run has run, and before any timer or I/O of the host does. */
export function microtasksDone(): Promise<void> {
  return new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)));
}
