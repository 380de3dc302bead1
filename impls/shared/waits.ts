/*
 * A side that is about to sleep first stores the count it wants, and then looks once more. Its peer first publishes, and
 * then loads that count. Whichever goes second sees the other, so no wake-up is lost, and nobody is notified for nothing.
 */
import { checkWhole, mustBe } from "./arguments.js";
import type { Header } from "./header.js";
import { POLL_MS } from "./tuning.js";

/** An AudioWorklet has no `performance`. */
const now = (): number => (globalThis.performance ?? Date).now();

/** Wakes the side that has said, in `word`, that it waits. */
export function wake(header: Header, word: number): void {
  // Changing the word stops a side that has not yet fallen asleep from doing so.
  header.store(word, 0);
  if (header.shared) Atomics.notify(header.words, word);
}

export interface WaitCalls {
  /** Blocks until `available() >= count`. False after the time-out, or once the peer has closed short of `count`. */
  waitFor(count: number, timeoutMs?: number): boolean;
  /** The same without blocking, for a page's main thread. */
  waitForAsync(count: number, timeoutMs?: number): Promise<boolean>;
}

/** The arguments of a call to `Atomics.wait`. */
type Nap = [words: Int32Array, word: number, expected: number, timeoutMs: number];

/** One side's waits. `outcome` gives true if `count` is available, false if it never will be, and otherwise undefined. */
export function waitCalls(
  header: Header,
  word: number,
  capacity: number,
  outcome: (count: number) => boolean | undefined,
): WaitCalls {
  /** Several calls may be pending at once. The side then asks to be woken by any change. */
  let pending = 0;

  /** The course of a wait. It yields each time that it must sleep, and is told how the sleep ended. */
  function* wait(call: string, count: number, timeoutMs: number): Generator<Nap, boolean, unknown> {
    checkWhole(call, "count", count, 0, capacity);
    if (!(typeof timeoutMs === "number" && timeoutMs >= 0)) {
      throw new RangeError(mustBe(call, "timeoutMs", "a number from 0 up", timeoutMs));
    }
    let result = outcome(count);
    if (result !== undefined || timeoutMs === 0) return result === true;
    const deadline = now() + timeoutMs;
    pending++;
    try {
      for (let left = timeoutMs; ; ) {
        const wanted = pending > 1 ? 1 : count;
        header.store(word, wanted);
        result = outcome(count);
        if (result !== undefined || left <= 0) return result === true;
        left = (yield [header.words, word, wanted, left]) === "timed-out" ? 0 : deadline - now();
      }
    } finally {
      if (--pending === 0) header.store(word, 0);
    }
  }

  return {
    waitFor(count, timeoutMs = Infinity) {
      const course = wait("waitFor", count, timeoutMs);
      let step = course.next();
      try {
        // Nothing can change while the only thread of an unshared ring blocks.
        while (!step.done) step = course.next(header.shared ? Atomics.wait(...step.value) : "timed-out");
      } finally {
        // `Atomics.wait` throws on a page's main thread and in a worklet.
        course.return(false);
      }
      return step.value;
    },

    async waitForAsync(count, timeoutMs = Infinity) {
      const course = wait("waitForAsync", count, timeoutMs);
      let step = course.next();
      while (!step.done) step = course.next(await sleep(header, step.value));
      return step.value;
    },
  };
}

async function sleep({ shared }: Header, nap: Nap): Promise<unknown> {
  if (!(shared && Atomics.waitAsync)) return new Promise((resolve) => setTimeout(resolve, POLL_MS));
  // Node ends a thread that has nothing pending but `Atomics.waitAsync`.
  const keepAlive = globalThis.setInterval?.(() => {}, 2 ** 30);
  const result = await Atomics.waitAsync(...nap).value;
  globalThis.clearInterval?.(keepAlive);
  return result;
}
