import { Script } from "node:vm";

/** What `guarded` gives when it had to stop the work. */
export const TIMED_OUT = Symbol("timed out");

const WORK = Symbol.for("ringkit.guarded");
const callWork = new Script(`globalThis[Symbol.for("ringkit.guarded")]()`);

/**
 * Runs `work` in this thread, and stops it after `limitMs`, even inside an endless loop or `Atomics.wait`.
 *
 * Stopped work runs no `catch` or `finally`, so throw away whatever it was changing. Each use starts a watchdog
 * thread: guard a batch of calls, not each one. A busy machine can time out too, so see it twice at the same call
 * before calling it a hang.
 */
export function guarded<T>(work: () => T, limitMs: number): T | typeof TIMED_OUT {
  Reflect.set(globalThis, WORK, work);
  try {
    return callWork.runInThisContext({ timeout: Math.ceil(limitMs), displayErrors: false }) as T;
  } catch (error) {
    if (Object(error).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return TIMED_OUT;
    throw error;
  } finally {
    Reflect.deleteProperty(globalThis, WORK);
  }
}

/** Waits for a promise, but no longer than `limitMs`. */
export async function settled<T>(promise: Promise<T>, limitMs: number): Promise<T | typeof TIMED_OUT> {
  let timer: NodeJS.Timeout | undefined;
  const limit = new Promise<typeof TIMED_OUT>((resolve) => {
    timer = setTimeout(resolve, limitMs, TIMED_OUT);
  });
  try {
    return await Promise.race([promise, limit]);
  } finally {
    clearTimeout(timer);
  }
}
