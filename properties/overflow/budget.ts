import { CounterFinder } from "../../core/counters/finder.js";
import { nodeTools } from "../../core/counters/inspector.js";
import type { TrafficPlan } from "../../core/counters/traffic/plan.js";
import type { HangGuard } from "../../core/counters/traffic/traffic.js";
import { finishes, OutOfTime } from "../../core/guard.js";
import { type OverflowRun, overflowRecord } from "../../core/replay/overflow.js";
import type { Trace } from "../../spec/results.js";
import type { Effort, StageContext } from "../../spec/stage.js";

const SPARE_MS: Readonly<Record<Effort, number>> = { quick: 100, default: 1000, thorough: Infinity };
const PROGRESS_EVERY_MS = 200;
/** After its start, an announced run of steady traffic is replayed for this many times the capacity. */
const STEADY_CAPACITIES = 16;

/** The clock of one run of the stage, and its way to the rings. */
export class OverflowBudget {
  /** What to tell the user is going on. */
  doing = "starting";
  readonly finder: CounterFinder;
  readonly close: () => void;
  readonly #deadline: number;
  #lastProgress = 0;

  constructor(readonly context: StageContext) {
    this.#deadline = performance.now() + context.seconds * 1000;
    const tools = nodeTools(context.source.code);
    const onRun = (plan: TrafficPlan, moved: bigint, written: number): void => {
      const streamed = (moved > 0n ? 0 : written) + STEADY_CAPACITIES * plan.holds;
      this.announce({ ...plan, scenario: { ...plan.size, moved, streamed, queued: 0, calls: [] } });
    };
    const guard: HangGuard = (resume, limitMs) => {
      this.#checkClock();
      return finishes(() => resume()?.then(() => this.#checkClock()), limitMs);
    };
    this.finder = new CounterFinder({ ...tools, guard, onRun });
    this.close = tools.close;
  }

  get msLeft(): number {
    return this.#deadline - performance.now();
  }

  /** How long a stream may take that is only a second opinion. */
  get spareMs(): number {
    return Math.min(SPARE_MS[this.context.effort], this.msLeft / 2);
  }

  /** Gives a sign of life, or throws `OutOfTime` once the budget is spent. */
  #checkClock(): void {
    if (this.msLeft <= 0) throw new OutOfTime();
    if (performance.now() - this.#lastProgress < PROGRESS_EVERY_MS) return;
    this.#lastProgress = performance.now();
    this.context.progress(this.doing);
  }

  announce(run: OverflowRun, trace?: () => Trace): void {
    this.context.announce(overflowRecord(run), trace);
  }
}

/** Gives what some work gives, or `otherwise` if the budget runs out first. */
export async function inTime<T>(work: Promise<T>, otherwise: T): Promise<T> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof OutOfTime) return otherwise;
    throw error;
  }
}
