import { running } from "../instrument/observer.js";

/** An operation has to be seen this often, with nothing new in between, before it counts as a round of a loop. */
const REPEATS = 3;
/** After this many operations, a loop is looked up among those known to be endless. */
const LONG = 32;
/** After this many, it is taken to be endless. */
export const ENDLESS = 2_100_000;
/** The same for a loop that sleeps or watches the clock, which needs few rounds to reach a deadline. */
const ENDLESS_IN_TIME = 50_000;
const STATES_COMPARED = 500;

/** Notices when a call only does again what it has done before, and gets the same results. */
export class Repetition {
  readonly #kinds = new Set<number>();
  readonly #outcomes = new Set<number>();
  readonly #recent = new Map<number, number>();

  /** @param kind A hash of an operation and its operands. */
  hasTried(kind: number): boolean {
    return this.#kinds.has(kind);
  }

  /** Notes an operation, with a hash that includes its result, and says whether the call is going round a loop. */
  repeats(kind: number, outcome: number): boolean {
    const count = this.#recent.get(outcome) ?? 0;
    if (count >= REPEATS - 1) return true;
    if (!this.#outcomes.has(outcome)) this.forget();
    this.#kinds.add(kind);
    this.#outcomes.add(outcome);
    this.#recent.set(outcome, count + 1);
    return false;
  }

  /** Something has happened that the call may act on. */
  forget(): void {
    this.#recent.clear();
  }
}

/** The innermost two frames of the stack that are not the explorer's own. */
function callSite(): string {
  const frames = (new Error().stack ?? "").split("\n").slice(1);
  return frames
    .filter((frame) => !/[\\/]interleave[\\/](engine|instrument)[\\/][\w-]+\.[jt]s:/.test(frame))
    .slice(0, 2)
    .join();
}

/**
 * Tells a loop that waits for another thread from one that gives up after some rounds. Only running it can, so each
 * loop in the code is run to the limit once, and is known by its place from then on.
 */
export class EndlessLoops {
  readonly #known = new Set<string>();
  #current = "";
  readonly #states = new Set<number>();

  /**
   * @param operations How many the loop has made with nothing new.
   * @param timeoutMs That of its call. The same loop may end with one, and not without.
   */
  isEndless(operations: number, hasTakenTime: boolean, timeoutMs = Infinity): boolean {
    if (operations === LONG) {
      this.#current = `${running.native?.site() ?? callSite()} ${timeoutMs}`;
      this.#states.clear();
      return this.#known.has(this.#current);
    }
    if (operations > LONG && !hasTakenTime && this.#repeatsState()) return true;
    if (operations < (hasTakenTime ? ENDLESS_IN_TIME : ENDLESS)) return false;
    this.#known.add(this.#current);
    return true;
  }

  /** All of a native call's state can be read, so most of its loops are proved endless in a few rounds. */
  #repeatsState(): boolean {
    const { size } = this.#states;
    if (!running.native || size >= STATES_COMPARED) return false;
    return this.#states.add(running.native.state()).size === size;
  }
}
