import { CounterFinder } from "../../core/counters/finder.js";
import { nodeTools } from "../../core/counters/inspector.js";
import type { TrafficPlan } from "../../core/counters/traffic/plan.js";
import type { HangGuard } from "../../core/counters/traffic/traffic.js";
import { Deadline } from "../../core/deadline.js";
import { finishes, OutOfTime } from "../../core/guard.js";
import { type OverflowRun, overflowRecord } from "../../core/replay/overflow.js";
import type { Trace } from "../../spec/results.js";
import type { Effort, StageContext } from "../../spec/stage.js";
import type { CallKind } from "./work.js";

/** How far a stream goes, in the unit of `workOf`. */
export interface StreamAllowance {
  /** It may always take this much. */
  readonly trial: number;
  /** It goes on from there only if it can get to its end within this much. */
  readonly whole: number;
}

/** Why a stream is run: as a second opinion, to confirm a failure, or because nothing else can give a verdict. */
type StreamPurpose = "spare" | "confirming" | "needed";

const THOROUGH: StreamAllowance = { trial: 2 ** 27, whole: 2 ** 31 };
export const UNLIMITED: StreamAllowance = { trial: Infinity, whole: Infinity };
const ALLOWANCES: Readonly<Record<Effort, Record<StreamPurpose, StreamAllowance>>> = {
  quick: {
    spare: { trial: 2 ** 16, whole: 0 },
    confirming: { trial: 2 ** 18, whole: 0 },
    needed: { trial: 2 ** 19, whole: 2 ** 26 },
  },
  default: {
    spare: { trial: 2 ** 17, whole: 2 ** 21 },
    confirming: { trial: 2 ** 18, whole: 10 * 2 ** 20 },
    needed: { trial: 2 ** 23, whole: 2 ** 26 },
  },
  thorough: { spare: THOROUGH, confirming: THOROUGH, needed: THOROUGH },
};
const PROGRESS_EVERY_MS = 200;
/** After its start, an announced run of steady traffic is replayed for this many times the capacity. */
const STEADY_CAPACITIES = 16;

/** The limits of one run of the stage, and its way to the rings. */
export class OverflowBudget {
  /** What to tell the user is going on. */
  doing = "starting";
  callKind: CallKind = "plain";
  readonly finder: CounterFinder;
  readonly close: () => void;
  readonly #deadline: Deadline;
  #lastProgress = 0;

  constructor(readonly context: StageContext) {
    this.#deadline = new Deadline(context);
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

  /** With `--seconds`, a stream that the verdict rests on goes as far as that time takes it. */
  allowanceFor(purpose: StreamPurpose): StreamAllowance {
    const { effort, isTimed } = this.context;
    return isTimed && purpose === "needed" ? UNLIMITED : ALLOWANCES[effort][purpose];
  }

  /** Gives a sign of life, or throws `OutOfTime` once the deadline has passed. */
  #checkClock(): void {
    if (this.#deadline.hasPassed) throw new OutOfTime();
    if (performance.now() - this.#lastProgress < PROGRESS_EVERY_MS) return;
    this.#lastProgress = performance.now();
    this.context.progress(this.doing);
  }

  announce(run: OverflowRun, trace?: () => Trace): void {
    this.context.announce(overflowRecord(run), trace);
  }
}

/** Gives what some work gives, or `otherwise` if the deadline passes first. */
export async function inTime<T>(work: Promise<T>, otherwise: T): Promise<T> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof OutOfTime) return otherwise;
    throw error;
  }
}
