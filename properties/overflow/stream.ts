import { BOUNDARIES } from "../../core/counters/limits.js";
import type { TrafficPlan } from "../../core/counters/traffic/plan.js";
import { hurry } from "../../core/counters/traffic/steady.js";
import type { Traffic, TrafficStep } from "../../core/counters/traffic/traffic.js";
import { LONGEST_LIMIT_MS } from "../../core/guard.js";
import { distinct } from "../../core/sizes.js";
import { isSingle } from "../../spec/offered.js";
import { grouped } from "../../spec/phrases.js";
import { Random } from "../../spec/random.js";
import { inTime, type OverflowBudget, type StreamAllowance } from "./budget.js";
import { randomCalls } from "./crossing-calls.js";
import { type WrongCall, wrongCallOf } from "./player.js";
import { unitOf } from "./wording.js";
import { workOf } from "./work.js";

/** Whatever its allowance, a stream takes 16-bit counters that could not be seen through their wrap. */
const LEAST_FRAMES = 2 ** 16 + 2 ** 12;
/** The calls round each boundary are always the same, so that where a stream failed is all that a replay needs. */
const SEED = 1;

/** One ring that data really streams through. */
export class LongStream {
  wrong: WrongCall | undefined;
  readonly traffic: Traffic;
  /** The most frames that it moves at a time. */
  readonly longestLeg: number;
  /** In frames, whether the ring counts those or samples. */
  readonly #boundaries: number[];
  /** It was left in the middle of a leg, and cannot go on. */
  #isGivenUp = false;

  constructor(
    private readonly budget: OverflowBudget,
    readonly plan: TrafficPlan,
  ) {
    const { holds, shape, puts, takes } = plan;
    this.traffic = budget.finder.open(plan);
    this.longestLeg = isSingle(puts[0]) || isSingle(takes[0]) ? 2 ** 17 : Math.min(64 * holds, 2 ** 22 + holds);
    const places = BOUNDARIES.flatMap((boundary) => [Math.floor(Number(boundary) / shape.channels), Number(boundary)]);
    this.#boundaries = distinct(places);
  }

  /** How many frames have gone in. */
  get position(): number {
    return this.traffic.written;
  }

  /** Whether it is so far past `frames` that what was in flight there has come out. */
  hasPassed(frames: number): boolean {
    return this.position >= frames + 3 * this.plan.holds;
  }

  /** Streams until past `frames`, a failure, the end of its allowance, or the deadline. */
  async runTo(frames: number, { trial, whole }: StreamAllowance): Promise<void> {
    const { budget, plan, traffic } = this;
    if (this.wrong || this.#isGivenUp) return;
    budget.announce({ ...plan, stream: Math.ceil(frames) });
    const least = budget.callKind === "timer" ? 0 : LEAST_FRAMES;
    let isOnTrial = true;
    let most = trial;
    traffic.isSpent = () => {
      const work = workOf(traffic.tally, plan, budget.callKind);
      if (work > most && isOnTrial) {
        isOnTrial = false;
        if ((work / this.position) * frames <= whole) most = 2 * whole;
      }
      return work > most && this.position >= least;
    };
    const stop = await inTime(traffic.run(this.#legs(frames), budget.finder.guard, LONGEST_LIMIT_MS), undefined);
    if (stop) this.wrong = wrongCallOf(traffic, stop.thrown);
    this.#isGivenUp = !this.hasPassed(frames);
  }

  *#legs(frames: number): Generator<TrafficStep> {
    const { traffic, budget } = this;
    const { holds, subject } = this.plan;
    while (!this.hasPassed(frames)) {
      budget.doing = `streamed ${grouped(this.position)} ${unitOf(subject)}`;
      const boundary = this.#boundaries.find((place) => place > traffic.written) ?? Infinity;
      const distance = boundary - traffic.written - 2 * holds;
      // Legs start short, so that a stream which need not go far does not.
      if (distance > 0)
        yield* hurry(traffic, Math.min(this.longestLeg, holds + Math.ceil(traffic.written / 8), distance));
      else {
        traffic.trace = [];
        yield* randomCalls(traffic, new Random(SEED), { boundary, end: boundary + 2 * holds, staysFull: true });
        traffic.trace = undefined;
      }
    }
  }
}
