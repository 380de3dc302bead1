import type { CounterShift } from "../../core/counters/shift.js";
import { realNow } from "../../core/processor-time.js";
import { layoutOf } from "../../spec/layouts.js";
import type { StressPlan } from "../../core/replay/stress.js";
import type { Finding, StageContext } from "../../spec/stage.js";
import { StressClock } from "./clock.js";
import { NO_COUNTS } from "./evidence.js";
import type { WorkerPool } from "./pool.js";
import { findingOf } from "./explain.js";
import { Rounds } from "./rounds.js";
import { StressTotals } from "./totals.js";

const PROGRESS_EVERY_MS = 200;
/** By how much `OwnTime` a round may outlast its time, to drain or for the watchdog to make up its mind. */
const GRACE_MS = 30_000;
/** A round with moved counters goes on until they have passed their limit, if that takes no longer than this. */
const SHIFTED_ROUND_MS = 200;

/** A round was given up with no verdict. */
export class Overdue extends Error {}

/** Runs plans on a pool that it keeps from one to the next, and adds them up. */
export class StressSession {
  readonly totals: StressTotals;
  readonly #clock: StressClock;
  #pool: WorkerPool | undefined;
  #rounds: Rounds | undefined;
  #started: number | undefined;
  /** The first plan that moved counters, and how they can be moved at its size. Finding that out takes a while. */
  #shifted: { readonly plan: StressPlan; readonly shifts: readonly CounterShift[] } | undefined;
  #lastProgress = 0;
  #givesUpAt = Infinity;
  #doing = "starting threads";

  constructor(
    private readonly context: StageContext,
    private readonly startPool: () => WorkerPool,
  ) {
    this.totals = new StressTotals(context.ring);
    this.#clock = new StressClock(context.isTimed);
  }

  /** Milliseconds since the threads were first ready. */
  get elapsed(): number {
    return this.#started === undefined ? 0 : this.#clock.now() - this.#started;
  }

  /**
   * Follows a plan for about `milliseconds`: on one ring, or where the plan's rings are short-lived, on many.
   *
   * @throws Overdue
   */
  async run(plan: StressPlan, milliseconds: number): Promise<Finding | undefined> {
    this.#givesUpAt = this.#clock.ownNow() + milliseconds + GRACE_MS;
    const rounds = this.#rounds ?? (await this.#start(plan));
    if (!(rounds instanceof Rounds)) return rounds;
    this.#doing = plan.pattern;
    this.#look();
    const shifted = plan.limit ? (this.#shifted ??= await this.#findShifts(rounds, plan)) : undefined;
    if (shifted?.shifts.length === 0) return void this.totals.patterns.add(plan.pattern);
    const end = this.#clock.now() + milliseconds;
    // Each limit comes at least once.
    for (let count = 0; count < (shifted?.shifts.length ?? 1) || this.#clock.now() < end; count++) {
      const seed = plan.seed + count;
      const shift = shifted?.shifts[seed % shifted.shifts.length];
      // The ring's messages may be shorter than those that the shift was counted in.
      const frames = shift && shift.frames * (layoutOf(this.context.ring).hasLengths ? 4 : 1);
      const played: StressPlan = shift
        ? ({ ...shifted?.plan, seed, frames, limit: shift.limit } as StressPlan)
        : { ...plan, seed };
      this.context.announce(played);
      const round = await rounds.play(played, shift ? SHIFTED_ROUND_MS : end - this.#clock.now(), shift);
      this.totals.add(played, round.counts, round.failure === undefined);
      if (!round.failure) continue;
      await this.close();
      return findingOf(this.context, played, round, round.failure);
    }
    this.totals.patterns.add(plan.pattern);
    return undefined;
  }

  async close(): Promise<void> {
    await this.#pool?.stop();
    this.#pool = this.#rounds = undefined;
  }

  async #start(plan: StressPlan): Promise<Rounds | Finding> {
    const { ring, source } = this.context;
    this.#pool = this.startPool();
    const rounds = new Rounds(ring, source, this.#pool, this.#clock, () => this.#look());
    const failure = await rounds.load();
    if (failure) {
      await this.close();
      return findingOf(this.context, plan, { counts: NO_COUNTS }, failure);
    }
    this.#started ??= this.#clock.now();
    return (this.#rounds = rounds);
  }

  /** A ring that hangs on moved counters in one thread shows only that they must not be moved. */
  async #findShifts(rounds: Rounds, plan: StressPlan): Promise<{ plan: StressPlan; shifts: readonly CounterShift[] }> {
    const { shifts = [], failure } = await rounds.findShifts(plan);
    if (failure) await this.close();
    const named = shifts.filter(({ limit }) => limit === plan.limit);
    return { plan, shifts: named.length > 0 ? named : shifts };
  }

  #look(): void {
    if (this.#clock.ownNow() > this.#givesUpAt) throw new Overdue(`"${this.#doing}" did not come to an end`);
    const now = realNow();
    if (now - this.#lastProgress < PROGRESS_EVERY_MS) return;
    this.#lastProgress = now;
    this.context.progress(`${this.totals.moved()} in ${Math.floor(this.elapsed / 1000)} s; ${this.#doing}`);
  }
}
