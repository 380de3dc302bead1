import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { availableParallelism } from "node:os";
import { processorMs, realNow, timeOnCore } from "./processor-time.js";

/** What an `OwnTime` reads of the machine. */
export interface SystemClocks {
  now(): number;
  processorMs(): number;
  /** Whether no thread of this process can be waiting for a core. Undefined where the system does not tell. */
  isServed(): boolean | undefined;
  timeOnCore(spinMs: number): number;
}

/** Time is left to add up to this much, since a tick may have to look at every thread. */
const SHORTEST_TICK_MS = 0.5;
const THREADS = "/proc/self/task";

function isAsleep(thread: string): boolean {
  try {
    // The state follows the thread's name, which is in brackets and may hold anything.
    return /\) S [^)]*$/.test(readFileSync(`${THREADS}/${thread}/stat`, "latin1"));
  } catch {
    // The thread has just ended.
    return true;
  }
}

/** That is so if the machine has a core for each thread that can run, or if all of ours but the caller are asleep. */
function isServed(): boolean | undefined {
  try {
    const runnable = Number(/(\d+)\//.exec(readFileSync("/proc/loadavg", "latin1"))?.[1]);
    // Some sandboxes give 0, although the caller is running.
    if (runnable > 0 && runnable - 1 <= availableParallelism()) return true;
    const own = readlinkSync("/proc/thread-self").split("/").at(-1);
    return readdirSync(THREADS).every((thread) => thread === own || isAsleep(thread));
  } catch {
    return undefined;
  }
}

const SYSTEM: SystemClocks = { now: realNow, processorMs, isServed, timeOnCore };

/**
 * A stopwatch for the time that this process has had: it runs while the process is on a core or asleep, and stands
 * while it waits for a core. On an idle machine it keeps wall time. Every limit on a ring's call is counted by one.
 */
export class OwnTime {
  #total = 0;
  #wall: number;
  #processor: number;

  constructor(private readonly system: SystemClocks = SYSTEM) {
    this.#wall = system.now();
    this.#processor = system.processorMs();
  }

  /**
   * Adds the time since the last tick, and gives the total. To be called from a timer.
   *
   * @param periodMs The timer's period. A tick adds no more sleep than that, as the whole machine may have been paused.
   */
  tick(periodMs: number): number {
    const { system } = this;
    const wall = system.now() - this.#wall;
    if (wall < SHORTEST_TICK_MS) return this.#total;
    const onCore = Math.min(wall, system.processorMs() - this.#processor);
    const period = Math.min(wall, periodMs);
    this.#total += onCore >= 0.9 * period ? onCore : Math.max(onCore, this.#sleepIn(period, onCore));
    // Read again, so that looking at the other threads is not put down to them.
    this.#wall = system.now();
    this.#processor = system.processorMs();
    return this.#total;
  }

  #sleepIn(period: number, onCore: number): number {
    const isServed = this.system.isServed();
    if (isServed !== undefined) return isServed ? period : 0;
    return onCore < period / 10 ? this.system.timeOnCore(period) : 0;
  }
}
