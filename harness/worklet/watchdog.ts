import { CALLS, isCallName } from "../../spec/calls.js";
import { mayBlock } from "../../spec/offered.js";
import type { PageSnapshot } from "./page/in-page.js";
import { roleOf, type WorkletJob, type BrowserThread } from "./page/job.js";

const THREADS: readonly BrowserThread[] = ["worker", "worklet"];

/** After this many looks at one call, a debugger asks the thread where it is. */
const LOOKS_TO_SUSPECT = 15;
const LOOKS_TO_HANG = 25;
/** For a thread that may not have had a turn, and for a module that loads, which may be compiling WebAssembly. */
const LOOKS_IN_DOUBT = 100;
const LOOKS_TO_STALL = 15;

export type BrowserAlarm =
  { readonly kind: "suspect" | "hang"; readonly thread: BrowserThread } | { readonly kind: "stall" };

/**
 * Tells a ring that is stuck from a machine that is busy. It counts looks that the page answered, and not time, and a
 * look counts towards a stall only if both sides were seen to have called the ring since the last that did.
 */
export class BrowserWatchdog {
  readonly #looksAtOneCall: Record<BrowserThread, number> = { worker: 0, worklet: 0 };
  #last: PageSnapshot | undefined;
  #lastCounted: PageSnapshot | undefined;
  #fruitlessLooks = 0;

  /** `hasAnswered` says whether a suspect has answered the debugger, which shows that it gets to run. */
  constructor(
    private readonly job: WorkletJob,
    private readonly hasAnswered: (thread: BrowserThread) => boolean,
  ) {}

  see(now: PageSnapshot): BrowserAlarm | undefined {
    for (const thread of THREADS) {
      const isSameCall = now[thread].isInCall && now[thread].steps === this.#last?.[thread].steps;
      this.#looksAtOneCall[thread] = isSameCall && !this.#isBlocked(now, thread) ? this.#looksAtOneCall[thread] + 1 : 0;
    }
    this.#last = now;
    for (const thread of THREADS) {
      const looks = this.#looksAtOneCall[thread];
      if (looks === LOOKS_TO_SUSPECT) return { kind: "suspect", thread };
      const isInDoubt = now[thread].call === "loading the module" || !this.hasAnswered(thread);
      if (looks >= (isInDoubt ? LOOKS_IN_DOUBT : LOOKS_TO_HANG)) return { kind: "hang", thread };
    }
    return this.#hasStalled(now) ? { kind: "stall" } : undefined;
  }

  /** A call that may block is no hang, however long it takes. It counts as trying all the while. */
  #isBlocked(now: PageSnapshot, thread: BrowserThread): boolean {
    const { isInCall, call } = now[thread];
    return isInCall && isCallName(call) && mayBlock(this.job.ring, CALLS[call]);
  }

  #hasStalled(now: PageSnapshot): boolean {
    const before = this.#lastCounted;
    const hasTried = (thread: BrowserThread): boolean =>
      now[thread].steps !== before?.[thread].steps ||
      this.#isBlocked(now, thread) ||
      hasWrittenAll(this.job, now, thread);
    if (!before || THREADS.some((thread) => now[thread].position !== before[thread].position)) this.#fruitlessLooks = 0;
    else if (THREADS.every(hasTried)) this.#fruitlessLooks++;
    else return false;
    this.#lastCounted = now;
    return this.#fruitlessLooks >= LOOKS_TO_STALL;
  }
}

export function hasWrittenAll({ run, request }: WorkletJob, snapshot: PageSnapshot, thread: BrowserThread): boolean {
  return (
    roleOf(run, thread) === "producer" && snapshot[thread].position * request.channels === run.frames * run.channels
  );
}
