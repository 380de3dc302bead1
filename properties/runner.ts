import type { ClauseId } from "../spec/clauses.js";
import type { Subject } from "../spec/subject.js";
import type { Run } from "./calls.js";
import { guarded, settled, TIMED_OUT } from "../core/guard.js";
import { type Failure, Playback } from "./playback.js";

/** A guard starts no run after this part of its limit, so that one which is stopped had most of it to itself. */
const BATCH_SHARE = 1 / 8;
const FIRST_LIMIT_MS = 250;
/** How long one call must stay stuck, on a second try, to be called a hang. */
const HANG_MS = 800;
/** Under the time after which a silent stage is stopped. */
const LONGEST_LIMIT_MS = 6400;
/** While a known hang is being shrunk, a short limit will do: the outcome is checked again. */
const HASTY_LIMIT_MS = 15;

/** The budget is spent. */
export class OutOfTime extends Error {}

/** The first run of a list that went wrong. */
export interface Found {
  readonly index: number;
  readonly failure: Failure;
}

/** Plays runs against a ring, and catches calls that never return. */
export class Runner {
  /** Clauses not to check, among those that a run can go on after. */
  readonly ignored = new Set<ClauseId>();
  /** Takes a short silence for a hang. */
  isHasty = false;
  runs = 0;
  calls = 0;
  /** Whether the ring has ever accepted anything. */
  hasMoved = false;

  /** @param onBatch Called a few times a second. It may throw `OutOfTime`. */
  constructor(
    readonly ring: Subject,
    private readonly onBatch: () => void = () => {},
  ) {}

  async failureOf(run: Run): Promise<Failure | undefined> {
    return (await this.firstFailing([run]))?.failure;
  }

  /** Whether a failure that was found in haste also shows with the usual limit. */
  async confirms({ run, departure }: Failure): Promise<boolean> {
    if (!departure.isHang) return true;
    const playback = this.#playback(run);
    const outcome = guarded(() => playback.advance(), FIRST_LIMIT_MS);
    return !(await finish(playback, outcome, FIRST_LIMIT_MS)) && playback.hang().run.calls.length === run.calls.length;
  }

  async firstFailing(runs: readonly Run[], from = 0): Promise<Found | undefined> {
    for (let index = from; index < runs.length; ) {
      this.onBatch();
      for (const playback of await this.#playBatch(runs, index)) {
        this.#count(playback);
        if (playback.failure) return { index, failure: playback.failure };
        index++;
      }
    }
    return undefined;
  }

  /** Plays one run or more under one guard, up to the first that fails. */
  async #playBatch(runs: readonly Run[], from: number): Promise<Playback[]> {
    const limit = this.isHasty ? HASTY_LIMIT_MS : FIRST_LIMIT_MS;
    const lastStart = performance.now() + limit * BATCH_SHARE;
    const playbacks = [this.#playback(runs[from])];
    const outcome = guarded(() => {
      for (;;) {
        const playback = playbacks[playbacks.length - 1];
        const pending = playback.advance();
        const next = runs[from + playbacks.length];
        if (pending || playback.failure || !next || performance.now() > lastStart) return pending;
        playbacks.push(this.#playback(next));
      }
    }, limit);
    const last = playbacks.pop() as Playback;
    return [...playbacks, (await finish(last, outcome, limit)) ? last : await this.#playAgain(last)];
  }

  /** A slow ring or a busy machine gets further when given longer. A hang stops at the same call again. */
  async #playAgain(first: Playback): Promise<Playback> {
    let stopped = first;
    for (let limit = this.isHasty ? HASTY_LIMIT_MS : HANG_MS; limit <= LONGEST_LIMIT_MS; limit *= 2) {
      const again = this.#playback(first.run);
      const outcome = guarded(() => again.advance(), limit);
      if (await finish(again, outcome, limit)) return again;
      if (again.isInRing && again.steps === stopped.steps) {
        again.failure = again.hang();
        return again;
      }
      stopped = again;
      this.onBatch();
    }
    throw new OutOfTime();
  }

  #playback(run: Run): Playback {
    return new Playback(this.ring, run, this.ignored);
  }

  #count(playback: Playback): void {
    this.runs++;
    this.hasMoved ||= (playback.session?.oracle.model.written ?? 0) > 0;
    this.calls += playback.steps;
  }
}

/** Takes a playback through its asynchronous waits. False if it had to be stopped. */
async function finish(
  playback: Playback,
  outcome: Promise<void> | undefined | typeof TIMED_OUT,
  limitMs: number,
): Promise<boolean> {
  while (outcome !== undefined) {
    if (outcome === TIMED_OUT || (await settled(outcome, limitMs)) === TIMED_OUT) return false;
    outcome = guarded(() => playback.advance(), limitMs);
  }
  return true;
}
