/*
 * A side that is about to sleep first stores the count it wants, and then looks once more. Its peer first publishes, and
 * then loads that count. Whichever goes second sees the other, so no wake-up is lost, and nobody is notified for nothing.
 */
import { checkWhole, mustBe } from "./arguments.js";
import type { Header } from "./header.js";

/** How often `waitForAsync` looks where there is no `Atomics.waitAsync`, or no shared memory. */
const POLL_MS = 1;

/** An AudioWorklet has no `performance`. */
const now = (): number => (globalThis.performance ?? Date).now();

/** Wakes the side that has said, in `word`, that it waits. */
export function wake(header: Header, word: number): void {
  // Changing the word stops a side that has not yet fallen asleep from doing so.
  header.store(word, 0);
  if (header.shared) Atomics.notify(header.words, word);
}

/** One side's waits. */
export class Waiter {
  /** Several `waitForAsync` calls may be pending at once. */
  #pending = 0;

  /** `outcome` gives true if `count` is available, false if it never will be, and otherwise undefined. */
  constructor(
    private readonly header: Header,
    private readonly word: number,
    private readonly capacity: number,
    private readonly outcome: (count: number) => boolean | undefined,
  ) {}

  waitFor(count: number, timeoutMs: number): boolean {
    const { header, word } = this;
    // Nobody else can run while the only thread of an unshared ring blocks.
    const outcome = this.#firstLook("waitFor", count, timeoutMs) ?? (header.shared ? undefined : false);
    if (outcome !== undefined) return outcome;
    const deadline = now() + timeoutMs;
    this.#pending++;
    try {
      for (let left = timeoutMs; ; ) {
        const wanted = this.#announce(count);
        const outcome = this.outcome(count);
        if (outcome !== undefined || left <= 0) return outcome === true;
        left = Atomics.wait(header.words, word, wanted, left) === "timed-out" ? 0 : deadline - now();
      }
    } finally {
      this.#withdraw();
    }
  }

  async waitForAsync(count: number, timeoutMs: number): Promise<boolean> {
    const outcome = this.#firstLook("waitForAsync", count, timeoutMs);
    if (outcome !== undefined) return outcome;
    const deadline = now() + timeoutMs;
    // Node ends a thread that has nothing pending but `Atomics.waitAsync`.
    const keepAlive = globalThis.setInterval?.(() => {}, 2 ** 30);
    this.#pending++;
    try {
      for (let left = timeoutMs; ; ) {
        const wanted = this.#announce(count);
        const outcome = this.outcome(count);
        if (outcome !== undefined || left <= 0) return outcome === true;
        left = (await this.#sleep(wanted, left)) === "timed-out" ? 0 : deadline - now();
      }
    } finally {
      this.#withdraw();
      globalThis.clearInterval?.(keepAlive);
    }
  }

  #firstLook(call: string, count: number, timeoutMs: number): boolean | undefined {
    checkWhole(call, "count", count, 0, this.capacity);
    if (!(typeof timeoutMs === "number" && timeoutMs >= 0)) {
      throw new RangeError(mustBe(call, "timeoutMs", "a number from 0 to Infinity", timeoutMs));
    }
    return this.outcome(count) ?? (timeoutMs > 0 ? undefined : false);
  }

  #announce(count: number): number {
    const wanted = this.#pending > 1 ? 1 : count;
    this.header.store(this.word, wanted);
    return wanted;
  }

  #withdraw(): void {
    if (--this.#pending === 0) this.header.store(this.word, 0);
  }

  #sleep(wanted: number, timeoutMs: number): unknown {
    const { header, word } = this;
    if (header.shared && Atomics.waitAsync) return Atomics.waitAsync(header.words, word, wanted, timeoutMs).value;
    return new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}
