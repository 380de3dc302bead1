import { type Attempt, confirmHang, finishes, LONGEST_LIMIT_MS } from "../core/guard.js";
import type { Scenario } from "../core/scenario.js";
import type { ClauseId } from "../spec/clauses.js";
import type { Subject } from "../spec/subject.js";
import { restoreGlobals } from "./play/pause.js";
import type { Played } from "./play/play.js";
import type { Session } from "./play/session.js";
import { type FailedRun, Playback } from "./playback.js";

/** A guard starts no run after this part of its limit, so that one which is stopped had most of it to itself. */
const BATCH_SHARE = 1 / 8;
const FIRST_LIMIT_MS = 250;
/** How long one call must stay stuck, on a second try, to be called a hang. */
const HANG_MS = 800;
/** It gets this much more for each sample that the ring holds, since one call may move or clear them all. */
const HANG_MS_A_SAMPLE = 0.002;
/** While a known hang is being shrunk, a short limit will do: the outcome is checked again. */
const HASTY_LIMIT_MS = 15;

export interface RunnerHooks {
  /** Called a few times a second. It may throw `OutOfTime`. */
  onBatch(): void;
  onRun?(scenario: Scenario): void;
  onCall?(session: Session): void;
}

/** Plays scenarios against a ring, and catches calls that never return. */
export class Runner {
  /** Clauses not to check, among those that a run can go on after. */
  readonly ignored = new Set<ClauseId>();
  /** The clauses that some run has put to the test, of those that none may get to. */
  readonly tested = new Set<ClauseId>();
  /** Takes a short silence for a hang. */
  isHasty = false;
  runs = 0;
  calls = 0;
  /** Whether the ring has ever accepted anything. */
  hasMoved = false;

  constructor(
    readonly ring: Subject,
    private readonly hooks: RunnerHooks,
  ) {
    // A delay promises nothing about the rest of its arrays.
    if (ring.delay) this.ignored.add("read.bounds").add("source.untouched").add("slices.all");
  }

  async failureOf(scenario: Scenario): Promise<FailedRun | undefined> {
    return (await this.firstFailing([scenario]))?.failure;
  }

  /** Whether a failure that was found in haste also shows with the usual limit. */
  async confirms({ scenario, departure }: FailedRun): Promise<boolean> {
    if (!departure.isHang) return true;
    const { value, hasEnded } = await this.#attempt([scenario], 0, FIRST_LIMIT_MS);
    return !hasEnded && value[0].hang().scenario.calls.length === scenario.calls.length;
  }

  async firstFailing(
    scenarios: readonly Scenario[],
    from = 0,
  ): Promise<{ index: number; failure: FailedRun } | undefined> {
    for (let index = from; index < scenarios.length; ) {
      this.hooks.onBatch();
      for (const playback of await this.#playBatch(scenarios, index)) {
        this.#count(playback);
        if (playback.failure) return { index, failure: playback.failure };
        index++;
      }
    }
    return undefined;
  }

  async #playBatch(scenarios: readonly Scenario[], from: number): Promise<Playback[]> {
    const first = await this.#attempt(scenarios, from, this.isHasty ? HASTY_LIMIT_MS : FIRST_LIMIT_MS);
    if (first.hasEnded) return first.value;
    const { scenario } = first.value.pop() as Playback;
    let tries = 0;
    const again = (limitMs: number): Promise<Attempt<Playback[]>> => {
      if (tries++ > 0) this.hooks.onBatch();
      return this.#attempt([scenario], 0, limitMs);
    };
    const samples = this.ring.holds(scenario.capacity) * (scenario.channels ?? 1);
    const limitMs = Math.min(LONGEST_LIMIT_MS, HANG_MS + samples * HANG_MS_A_SAMPLE);
    const { value, hasEnded } = await confirmHang(again, this.isHasty ? HASTY_LIMIT_MS : limitMs, first);
    if (!hasEnded) value[0].failure = value[0].hang();
    return [...first.value, ...value];
  }

  /** Plays one scenario or more under one guard, up to the first that fails or gives a promise. */
  async #attempt(scenarios: readonly Scenario[], from: number, limitMs: number): Promise<Attempt<Playback[]>> {
    let lastStart = performance.now() + limitMs * BATCH_SHARE;
    const playbacks = [this.#playback(scenarios[from])];
    const resume = (): Played => {
      for (;;) {
        const playback = playbacks[playbacks.length - 1];
        const pending = playback.advance();
        const next = scenarios[from + playbacks.length];
        if (pending) lastStart = 0;
        if (pending || playback.failure || !next || performance.now() > lastStart) return pending;
        playbacks.push(this.#playback(next));
      }
    };
    const hasEnded = await finishes(resume, limitMs);
    const last = playbacks[playbacks.length - 1];
    if (hasEnded) return { value: playbacks, hasEnded };
    last.stop();
    restoreGlobals();
    return { value: playbacks, hasEnded, stoppedAt: last.isInRing ? last.calls : undefined };
  }

  #playback(scenario: Scenario): Playback {
    this.hooks.onRun?.(scenario);
    return new Playback(this.ring, scenario, { ignored: this.ignored, onCall: this.hooks.onCall });
  }

  #count({ session, calls }: Playback): void {
    this.runs++;
    this.calls += calls;
    this.hasMoved ||= (session?.model.written ?? 0) > 0;
    for (const clause of session?.tested ?? []) this.tested.add(clause);
  }
}
