import { Header, now } from "../shared.js";

const FREE = 0;
const HELD = 1;
/** Held, and somebody may be asleep waiting for it. */
const WANTED = 2;

/** One side's access to a lock that is one word of shared memory. */
export class Mutex {
  /** Whether the last `acquire` gave up. */
  timedOut = false;
  #maySleep = true;

  constructor(
    private readonly header: Header,
    private readonly word: number,
    private readonly timeoutMs: number,
  ) {}

  /** True if the lock is now held, which acquires all that its last holder wrote. False after the time-out. */
  acquire(): boolean {
    this.timedOut = this.header.exchange(this.word, HELD) !== FREE && !this.#contend();
    return !this.timedOut;
  }

  /** Publishes what was written under the lock. `notify` is slow, so it is kept for when somebody may be waiting. */
  release(): void {
    if (this.header.exchange(this.word, FREE) === WANTED) Atomics.notify(this.header.words, this.word, 1);
  }

  #contend(): boolean {
    const deadline = now() + this.timeoutMs;
    // The word is marked before every chance to give up, so a wake-up that this side used is passed on to the next.
    while (this.header.exchange(this.word, WANTED) !== FREE) {
      const left = deadline - now();
      if (left <= 0 || this.#sleep(left) === "timed-out") return false;
    }
    return true;
  }

  /** Returns at once on a page's main thread and in a worklet, where `wait` throws. The caller then spins. */
  #sleep(timeoutMs: number): string | undefined {
    try {
      return this.#maySleep ? Atomics.wait(this.header.words, this.word, WANTED, timeoutMs) : undefined;
    } catch {
      this.#maySleep = false;
      return undefined;
    }
  }
}
