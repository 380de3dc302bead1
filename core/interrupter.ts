/*
 * Stops a call that never returns, by the time that it has had. A script's own `timeout` is wall time, so a busy machine
 * would set it off. Here another thread keeps the time, and raises SIGINT, which ends a script that runs with
 * `breakOnSigint`. The two threads share three words.
 */
import { Script } from "node:vm";
import { OwnTime } from "./own-time.js";
import { IS_NODE, processorMs } from "./processor-time.js";

/** Holds the number of the work that is running, or one of the two values below. */
const RUNNING = 0;
/** The limit of the latest work, in milliseconds. */
const LIMIT = 1;
/** The `OwnTime` of the process, in milliseconds. */
const ELAPSED = 2;
const [NOTHING, STOPPING] = [0, -1];

const SHORTEST_PERIOD_MS = 3;
const LONGEST_PERIOD_MS = 50;
/** Where wall time has to do, the limits are this many times longer. */
const WALL_ALLOWANCE = 4;
/** On Windows a process cannot send itself a signal and live. */
const HAS_SIGNALS = IS_NODE && process.platform !== "win32";

// Taken now, since the explorer replaces them.
const { compareExchange, load, store, wait } = Atomics;

const WORK = Symbol.for("ringkit.guarded");
const callWork = new Script(`globalThis[Symbol.for("ringkit.guarded")]()`);

/** What `guarded` gives when it had to stop the work. */
export const TIMED_OUT = Symbol("timed out");

let connect: (() => Int32Array) | undefined;
let shared: Int32Array | undefined;
let works = 0;

export function interrupterWords(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(12));
}

/** Says that another thread runs `watchWork` on the words that `start` gives. One thread of a process may call this. */
export function useInterrupter(start: () => Int32Array): void {
  connect = start;
}

/** The `OwnTime` that the watching thread last read. With no such thread, processor time. */
export function ownMs(words = (shared ??= connect?.())): number {
  return words ? load(words, ELAPSED) : processorMs();
}

/** Keeps the time for another thread's `guarded` and `ownMs`, until the function that it gives is called. */
export function watchWork(words: Int32Array): () => void {
  const time = new OwnTime();
  let watched = { work: NOTHING, since: 0 };
  let period = LONGEST_PERIOD_MS;
  let timer = setTimeout(look, period);
  function look(): void {
    const [work, limit] = [load(words, RUNNING), load(words, LIMIT)];
    const now = time.tick(period);
    store(words, ELAPSED, now);
    if (work !== watched.work) watched = { work, since: now };
    const isOverdue = work > NOTHING && now - watched.since >= limit;
    if (isOverdue && compareExchange(words, RUNNING, work, STOPPING) === work) process.kill(process.pid, "SIGINT");
    period = Math.min(LONGEST_PERIOD_MS, Math.max(SHORTEST_PERIOD_MS, Math.floor(limit / 5) || Infinity));
    timer = setTimeout(look, period);
  }
  return () => clearTimeout(timer);
}

function runScript<T>(work: () => T, options: { timeout: number } | { breakOnSigint: true }): T | typeof TIMED_OUT {
  Reflect.set(globalThis, WORK, work);
  try {
    return callWork.runInThisContext({ ...options, displayErrors: false }) as T;
  } catch (error) {
    if (/^ERR_SCRIPT_EXECUTION_(TIMEOUT|INTERRUPTED)$/.test(Object(error).code)) return TIMED_OUT;
    throw error;
  } finally {
    Reflect.deleteProperty(globalThis, WORK);
  }
}

/** Replaces the work that is running. If it is being stopped, the signal is on its way, and must find the script running. */
function handOver(words: Int32Array, from: number, to: number): void {
  if (compareExchange(words, RUNNING, from, to) !== from) wait(words, RUNNING, STOPPING);
}

/**
 * Runs `work` in this thread, and stops it once it has had `limitMs` of `OwnTime`, even inside an endless loop or
 * `Atomics.wait`. Stopped work runs no `catch` or `finally`, so throw away whatever it was changing. Each use starts a
 * thread: guard a batch of calls, not each one.
 */
export function guarded<T>(work: () => T, limitMs: number): T | typeof TIMED_OUT {
  const words = (shared ??= connect?.());
  if (!words || !HAS_SIGNALS) return runScript(work, { timeout: Math.ceil(WALL_ALLOWANCE * limitMs) });
  // Inside other guarded work, the outer limit is suspended, and then starts afresh.
  const [outer, outerLimit] = [load(words, RUNNING), load(words, LIMIT)];
  if (outer !== NOTHING) handOver(words, Math.max(outer, NOTHING), NOTHING);
  const own = (works = (works % 2 ** 30) + 1);
  store(words, LIMIT, Math.ceil(limitMs));
  const watchedWork = (): T => {
    store(words, RUNNING, own);
    try {
      return work();
    } finally {
      handOver(words, own, NOTHING);
    }
  };
  try {
    const result = runScript(watchedWork, { breakOnSigint: true });
    // Any other SIGINT is the user's Ctrl-C.
    if (result === TIMED_OUT && load(words, RUNNING) !== STOPPING) process.kill(process.pid, "SIGINT");
    return result;
  } finally {
    if (outer !== NOTHING) store(words, LIMIT, outerLimit);
    store(words, RUNNING, outer);
  }
}
