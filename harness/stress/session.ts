import type { StressPlan } from "../../core/replay/stress.js";
import type { Finding, StageContext } from "../../spec/stage.js";
import type { CounterShift } from "./counters.js";
import { NO_COUNTS } from "./evidence.js";
import type { WorkerPool } from "./pool.js";
import { findingOf } from "./explain.js";
import { Rounds } from "./rounds.js";
import { StressTotals } from "./totals.js";

const PROGRESS_EVERY_MS = 200;
/** How long a round may outlast its time, to drain or for the watchdog to make up its mind. */
const GRACE_MS = 30_000;

/** A round was given up with no verdict. */
export class Overdue extends Error {}

/** Runs plans on a pool that it keeps from one to the next, and adds them up. */
export class StressSession {
  readonly totals: StressTotals;
  #pool: WorkerPool | undefined;
  #rounds: Rounds | undefined;
  #started: number | undefined;
  #hangsWhenShifted = false;
  #lastProgress = 0;
  #givesUpAt = Infinity;
  #doing = "starting threads";

  constructor(
    private readonly context: StageContext,
    private readonly startPool: () => WorkerPool,
  ) {
    this.totals = new StressTotals(context.ring);
  }

  /** Milliseconds since the threads were first ready. */
  get elapsed(): number {
    return this.#started === undefined ? 0 : performance.now() - this.#started;
  }

  /**
   * Follows a plan for about `milliseconds`: on one ring, or where the plan's rings are short-lived, on many.
   *
   * @throws Overdue
   */
  async run(plan: StressPlan, milliseconds: number): Promise<Finding | undefined> {
    this.#givesUpAt = performance.now() + milliseconds + GRACE_MS;
    const rounds = this.#rounds ?? (await this.#start(plan));
    if (!(rounds instanceof Rounds)) return rounds;
    this.#doing = plan.pattern;
    this.#look();
    const shift = plan.boundary ? await this.#findCounterShift(rounds, plan) : undefined;
    const end = performance.now() + milliseconds;
    if (plan.boundary && !shift) return void this.totals.patterns.add(plan.pattern);
    for (let seed = plan.seed; seed === plan.seed || performance.now() < end; seed++) {
      const played: StressPlan = { ...plan, seed, ...(shift && { frames: shift.frames }) };
      this.context.announce(played);
      const round = await rounds.play(played, end - performance.now(), shift);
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
    const rounds = new Rounds(ring, source, this.#pool, () => this.#look());
    const failure = await rounds.load();
    if (failure) {
      await this.close();
      return findingOf(this.context, plan, { counts: NO_COUNTS }, failure);
    }
    this.#started ??= performance.now();
    return (this.#rounds = rounds);
  }

  /** A ring that hangs on moved counters in one thread shows only that they must not be moved. */
  async #findCounterShift(rounds: Rounds, plan: StressPlan): Promise<CounterShift | undefined> {
    if (this.#hangsWhenShifted) return undefined;
    const { shift, failure } = await rounds.findCounterShift(plan);
    this.#hangsWhenShifted = failure !== undefined;
    if (failure) await this.close();
    return shift;
  }

  #look(): void {
    const now = performance.now();
    if (now > this.#givesUpAt) throw new Overdue(`"${this.#doing}" did not come to an end`);
    if (now - this.#lastProgress < PROGRESS_EVERY_MS) return;
    this.#lastProgress = now;
    this.context.progress(`${this.totals.moved()} in ${Math.floor(this.elapsed / 1000)} s; ${this.#doing}`);
  }
}
