import { BOUNDARIES } from "../../core/counters/limits.js";
import type { TrafficPlan } from "../../core/counters/traffic/plan.js";
import { hurry } from "../../core/counters/traffic/steady.js";
import type { HangGuard, Traffic, TrafficStep } from "../../core/counters/traffic/traffic.js";
import { LONGEST_LIMIT_MS } from "../../core/guard.js";
import { distinct } from "../../core/sizes.js";
import { isSingle } from "../../spec/offered.js";
import { grouped } from "../../spec/phrases.js";
import { Random } from "../../spec/random.js";
import { inTime, type OverflowBudget } from "./budget.js";
import { randomCalls } from "./crossing-calls.js";
import { type WrongCall, wrongCallOf } from "./player.js";
import { unitOf } from "./wording.js";

/** How long to run between looks at the budget. */
const STRETCH_MS = 40;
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
  #spentMs = 0;
  /** It was left in the middle of a stretch, and cannot go on. */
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

  /**
   * Streams until past `frames`, a failure, or the end of the budget.
   *
   * @param patienceMs Give up once it is clear that it would take longer than this.
   */
  async runTo(frames: number, patienceMs = Infinity): Promise<void> {
    const { budget, plan, traffic } = this;
    const began = performance.now();
    // A slow ring may never get to the end of a stretch.
    const checkPatience = (): boolean => (this.#isGivenUp = performance.now() - began > patienceMs);
    const guard: HangGuard = (resume, limitMs) =>
      budget.finder.guard(() => (this.#isGivenUp ? undefined : resume()?.then(checkPatience)), limitMs);
    budget.announce({ ...plan, stream: Math.ceil(frames) });
    for (let stretch = 0; !this.wrong && !this.hasPassed(frames) && budget.msLeft > 0 && !this.#isGivenUp; stretch++) {
      const now = performance.now();
      // The first stretches are slow, while the code is compiled.
      if (stretch >= 3 && now - began + (this.#spentMs / this.position) * (frames - this.position) > patienceMs) return;
      budget.doing = `streamed ${grouped(this.position)} ${unitOf(plan.subject)}`;
      const stop = await inTime(
        traffic.run(this.#stretch(frames, now + STRETCH_MS), guard, LONGEST_LIMIT_MS),
        undefined,
      );
      this.#spentMs += performance.now() - now;
      if (stop) this.wrong = wrongCallOf(traffic, stop.thrown);
    }
  }

  *#stretch(frames: number, until: number): Generator<TrafficStep> {
    const { traffic } = this;
    const { holds } = this.plan;
    while (!this.hasPassed(frames) && performance.now() < until) {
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
