import { guarded, OutOfTime, TIMED_OUT } from "../../core/guard.js";
import { processorMs } from "../../core/processor-time.js";

/** Work that pauses at each promise, so that the rest of it can run under the guard. */
export type Pausing<T = void> = Generator<Promise<unknown>, T>;

const BATCH_MS = 30;
const SEARCH_MS = 60_000;
/** Work that pauses more often than this is repeating a call that has returned each time. The sandbox guards the rest. */
const GUARDED_PAUSES = 60;

/** Runs many small pieces of a user's code, any of which may never end. A guard has a cost, so they share one. */
export class BatchGuard {
  readonly #started = processorMs();

  constructor(private readonly onProgress: () => void) {}

  /**
   * Does some work for each item, until one gives true. Work that uses up `limitMs` of the processor is left unfinished.
   *
   * @throws OutOfTime after a minute of the processor in all.
   */
  async each<T>(
    items: readonly T[],
    limitMs: number,
    work: (item: T) => Pausing<boolean | void>,
    onHang?: () => void,
  ): Promise<void> {
    let next = 0;
    function* batch(): Pausing {
      for (const end = processorMs() + BATCH_MS; next < items.length; next++) {
        if (yield* work(items[next])) next = items.length;
        if (processorMs() > end) return void next++;
      }
    }
    while (next < items.length) {
      if (processorMs() - this.#started > SEARCH_MS) throw new OutOfTime();
      if (await this.#finishes(batch(), BATCH_MS + limitMs)) continue;
      onHang?.();
      next++;
    }
  }

  async #finishes(work: Pausing, limitMs: number): Promise<boolean> {
    for (let pauses = 0; ; pauses++) {
      this.onProgress();
      const step = pauses < GUARDED_PAUSES ? guarded(() => work.next(), limitMs) : work.next();
      if (step === TIMED_OUT || step.done) return step !== TIMED_OUT;
      await step.value;
    }
  }
}
