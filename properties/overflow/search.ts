import { CounterMover } from "../../core/counters/mover.js";
import { TrafficPlan, usableOps } from "../../core/counters/traffic/plan.js";
import { advance } from "../../core/counters/traffic/steady.js";
import { BOUNDARIES, EXACT_RANGE, exactly, WORD_RANGE } from "../../core/counters/limits.js";
import { rangeOfCycle } from "../../core/counters/watch.js";
import type { ScenarioSize } from "../../core/scenario.js";
import { describeSize } from "../../core/trace.js";
import type { Op } from "../../spec/op.js";
import { inTime, type OverflowBudget } from "./budget.js";
import { confirm, NEAR } from "./confirm.js";
import { Crossings, type CrossingsResult } from "./crossings.js";
import { OverflowFacts } from "./facts.js";
import { clauseOf, describeWhen, describeWrongCall, OUT_OF_REACH } from "./failure.js";
import { tryLargeCapacity } from "./large-capacity.js";
import { type AgedOutcome, AgedPlayer, type WrongCall } from "./player.js";
import { shrinkAged } from "./shrink.js";
import { movingSizes, streamingSizes } from "./sizes.js";
import { soundCalls } from "./sound-calls.js";
import { LongStream } from "./stream.js";
import { positionsToSweep, ROUND, SHORT_SWEEP, sweep, WIDEST_SWEPT } from "./sweep.js";
import { hasFixedWidthCounters } from "./word-types.js";
import { unitOf } from "./wording.js";
import { callKindOf } from "./work.js";

export const STREAM_GOAL = 2 ** 32;
/** Each call gets a run of its own, and the traffic is also reversed, in rings that hold at most this many frames. */
const SMALL = 4;

/** Looks for faults that come late: by moving counters where that can be trusted, and by really streaming. */
export class OverflowSearch {
  readonly #facts = new OverflowFacts();
  readonly #sizes: readonly ScenarioSize[];
  readonly #farthest: bigint;
  #uses: readonly Op[];
  #hasSpareSlot = false;

  constructor(private readonly budget: OverflowBudget) {
    this.#sizes = movingSizes(budget.context.ring, budget.context.effort);
    this.#uses = usableOps(budget.context.ring);
    this.#facts.hasFixedWidth = hasFixedWidthCounters(budget.context.source);
    this.#farthest = 2n * (this.#facts.hasFixedWidth ? EXACT_RANGE : WORD_RANGE);
  }

  async run(): Promise<OverflowFacts> {
    const facts = this.#facts;
    facts.isCutShort = !(await inTime(
      this.#search().then(() => true),
      false,
    ));
    if (facts.isCutShort)
      facts.doubt = `the time ran out after ${facts.capacities.size} of ${this.#sizes.length} capacities`;
    return facts;
  }

  async #search(): Promise<void> {
    const first = this.#planAt(this.#sizes[0]);
    const sound = await soundCalls(this.budget, first);
    if ("scenario" in sound) return this.#noteBroken(first, sound.wrong);
    this.#facts.leftOut = this.#uses.filter((use) => !sound.includes(use)).map(({ op }) => op);
    this.#uses = sound;
    const isNative = this.budget.context.source.native !== undefined;
    this.budget.callKind = await callKindOf(this.budget.finder, this.#planAt(this.#sizes[0]), isNative);
    for (const [index, size] of this.#sizes.entries()) {
      const plan = this.#planAt(size);
      const isSmall = index === 0 || plan.holds <= SMALL;
      const reversed = plan.with({ isReversed: true });
      if (!this.#isSettled) await this.#examine(plan, isSmall);
      if (!this.#isSettled && isSmall && reversed.canMoveData) await this.#examine(reversed, true);
    }
    // Before the stream, which may take all the time that is left.
    if (!this.#isSettled && !first.subject.capacities)
      this.#facts.large = await tryLargeCapacity(this.budget, { uses: this.#uses });
    if (!this.#isSettled) await this.#stream();
  }

  get #isSettled(): boolean {
    const { broken, failures } = this.#facts;
    return broken !== undefined || failures.some((failure) => clauseOf(failure) === "overflow.counters");
  }

  get #streamingSizes(): ReturnType<typeof streamingSizes> {
    return streamingSizes(this.budget.context.ring, this.#hasSpareSlot, this.budget.callKind === "shifting");
  }

  #planAt(size: ScenarioSize): TrafficPlan {
    return new TrafficPlan(this.budget.context.ring, size, { uses: this.#uses });
  }

  async #examine(plan: TrafficPlan, isSmall: boolean): Promise<void> {
    const { budget } = this;
    const facts = this.#facts;
    const where = describeSize(plan.subject, plan.size);
    budget.doing = `moving counters at ${where}`;
    if (await this.#failsWithin(plan, 2 ** 9)) return;
    const crossed = await this.#cross(plan, isSmall);
    const survey = crossed?.[0].mover.survey;
    const doubt = crossed ? await this.#doubtAfter(...crossed) : `it misbehaved while it was watched at ${where}`;
    if (this.#isSettled) return;

    // A narrow counter is as narrow in the small rings, which have been swept. What wraps only here is an index.
    if (plan.holds > SHORT_SWEEP && plan.size !== this.#sizes[0]) return void (facts.doubt ??= doubt);
    // Narrow counters need not be moved, or even found: they can be run through their whole range.
    budget.doing = `trying every call at each position, at ${where}`;
    const mayBeNarrow = doubt !== undefined && facts.doubt === undefined && budget.callKind !== "timer";
    const cycle = mayBeNarrow && survey ? await rangeOfCycle(budget.finder, plan, survey.lap) : undefined;
    if (cycle) facts.cycles.add(plan.size.capacity);
    else facts.doubt ??= doubt;
    const mayBeLong = budget.context.effort !== "quick" && budget.callKind !== "timer";
    const due = { isFirst: plan.size === this.#sizes[0], mayBeLong: mayBeLong && facts.swept <= SHORT_SWEEP };
    const unknown = mayBeLong ? WIDEST_SWEPT : ROUND;
    await this.#sweep(plan, cycle ?? (mayBeNarrow ? unknown : positionsToSweep(plan, survey, due)));
  }

  /** Takes note of how moving the counters went. Gives the reason why that does not settle the matter, if there is one. */
  async #doubtAfter(crossings: Crossings, result: CrossingsResult): Promise<string | undefined> {
    const facts = this.#facts;
    const { mover } = crossings;
    const { plan } = mover;
    const { counters, lap, foreign } = mover.survey;
    this.#hasSpareSlot ||= lap === 2 * (plan.holds + 1) && plan.holds > 3;
    facts.hasMovingAddresses ||= foreign?.hasMovingAddress ?? false;
    const unproven = result.kind === "failed" ? await this.#weigh(crossings, result) : undefined;
    if (this.#isSettled) return undefined;
    const doubt = unproven ?? (await mover.leftBehind(BigInt(STREAM_GOAL)));
    if (result.kind === "untrusted") {
      if (result.frames > EXACT_RANGE) facts.wordsStoppedAt = result.frames;
      else
        return (
          doubt ?? `moving its counters cannot be trusted beyond ${exactly(result.frames)} ${unitOf(plan.subject)}`
        );
    }
    if (doubt) return doubt;
    facts.capacities.add(plan.size.capacity);
    facts.counters = Math.max(facts.counters, counters.length);
    facts.hasWideCounters ||= counters.some(({ wrap }) => !wrap || wrap.modulus > EXACT_RANGE);
    facts.hasWordCounters ||= counters.length > 0 && mover.reached * mover.frames > WORD_RANGE;
    return undefined;
  }

  async #sweep(plan: TrafficPlan, positions: number): Promise<void> {
    if (positions === 0) return;
    const facts = this.#facts;
    const player = new AgedPlayer(this.budget, plan);
    // A byte goes round once for each way in or out, so that each is tried at each of its values.
    const outcome = await sweep(player, Math.max(positions, ROUND * Math.max(plan.puts.length, plan.takes.length)));
    if (!outcome) facts.swept = Math.max(facts.swept, positions);
    else if (outcome.wrong) await this.#noteRun(player, outcome);
    else facts.doubt ??= `it misbehaved once at ${describeSize(plan.subject, plan.size)}, and not again`;
  }

  /**
   * With data in flight if that can be done. A cached index, or elements that are filed under their counts, may move
   * only while the ring is empty. That will do if all that was seen to grow is then moved.
   */
  async #cross(plan: TrafficPlan, triesEachCall: boolean): Promise<[Crossings, CrossingsResult] | undefined> {
    const { budget } = this;
    const cross = async (mover: CounterMover): Promise<[Crossings, CrossingsResult]> => {
      const crossings = new Crossings(budget, mover, triesEachCall);
      return [crossings, await crossings.upTo(this.#facts.failures.length > 0 ? OUT_OF_REACH : this.#farthest)];
    };
    const busy = await CounterMover.of(budget.finder, plan);
    if (!busy) return undefined;
    const { counters, unmovable, foreign } = busy.survey;
    // A move by laps need not be one by whole segments, so it would part the counters from the frames in them.
    const hasSegments = counters.length > 0 && foreign?.hasMovingAddress;
    const first = unmovable.length === 0 && !hasSegments ? await cross(busy) : undefined;
    if (first && (first[1].kind !== "untrusted" || first[1].frames > EXACT_RANGE)) return first;
    const drained = await CounterMover.of(budget.finder, plan.with({ drains: true }));
    const isMoved = (name: string): boolean =>
      drained?.survey.counters.some(({ cell }) => cell.name.endsWith(name)) ?? false;
    return drained && [...unmovable, ...counters.map(({ cell }) => cell.name)].every(isMoved)
      ? cross(drained)
      : (first ?? cross(busy));
  }

  /** Really runs a new ring for `frames` frames and a few laps more. */
  async #failsWithin(plan: TrafficPlan, frames: number): Promise<boolean> {
    const player = new AgedPlayer(this.budget, plan);
    const streamed = Math.max(0, frames - 2 ** 9 - 8 * plan.holds);
    const outcome = await player.record({ moved: 0n, streamed, queued: plan.holds }, (traffic) =>
      advance(traffic, frames - streamed + 4 * plan.holds),
    );
    await this.#noteRun(player, outcome);
    return outcome.wrong !== undefined;
  }

  /** Takes the failure, if there is one, of a ring that really got there. */
  async #noteRun(player: AgedPlayer, outcome: AgedOutcome): Promise<void> {
    const { plan } = player;
    if (!outcome.wrong || this.#isFromTheStart(plan, outcome.wrong)) return;
    const { scenario, wrong = outcome.wrong } = await shrinkAged(player, outcome);
    this.#facts.failures.push({ plan, scenario, wrong });
  }

  /** Notes a wrong call that came within a few laps of the start, and at no boundary that the ring is small enough for. */
  #isFromTheStart(plan: TrafficPlan, wrong: WrongCall): boolean {
    const { holds } = plan;
    const position = Number(wrong.position);
    const isAtBoundary = [2 ** 7, ...BOUNDARIES.map(Number)].some(
      (boundary) => boundary > holds && position >= boundary - holds / 2 && position <= boundary + holds,
    );
    if (position > Math.max(64, 4 * holds) || isAtBoundary) return false;
    this.#noteBroken(plan, wrong);
    return true;
  }

  #noteBroken({ subject, size }: TrafficPlan, wrong?: WrongCall): void {
    this.#facts.broken = `at ${describeSize(subject, size)}, ${wrong ? describeWrongCall(wrong) : "it cannot be made"}`;
  }

  /**
   * Takes a failure that was found by moving counters only if the ring can get there: all were moved, or it really did.
   * Otherwise it gives the doubt that is left.
   */
  async #weigh(
    crossings: Crossings,
    { outcome, limit }: Extract<CrossingsResult, { kind: "failed" }>,
  ): Promise<string | undefined> {
    const facts = this.#facts;
    const { plan } = crossings.mover;
    const { scenario, wrong = outcome.wrong as WrongCall } = await shrinkAged(crossings.player, outcome);
    const leftBehind = await crossings.mover.leftBehind(wrong.position);
    const { capacity } = this.#streamingSizes[0];
    const failure = await confirm(crossings, { plan, scenario, wrong, cause: limit.cause }, capacity);
    if (!failure) return "a ring whose counters were moved failed where one that really got there did not";
    if (!leftBehind || failure.isConfirmed || failure.scenario?.moved === 0n) facts.failures.push(failure);
    else if (wrong.position < OUT_OF_REACH && facts.suspected === undefined) {
      facts.doubt = `it went wrong once its counters were moved, ${describeWhen(failure)}, but ${leftBehind}`;
      facts.suspected = wrong.position;
    }
    return undefined;
  }

  /** Where moving has settled the matter, a stream is a second opinion, and is only finished if that is cheap. */
  async #stream(): Promise<void> {
    const { budget } = this;
    const facts = this.#facts;
    const { effort } = budget.context;
    const isNeeded = facts.doubt !== undefined || effort === "thorough";
    const purpose = isNeeded ? "needed" : "spare";
    const goal = isNeeded || effort !== "quick" ? STREAM_GOAL : 2 ** 16;
    for (const size of this.#streamingSizes) {
      const stream = new LongStream(budget, this.#planAt(size));
      await stream.runTo(facts.streamed === 0 ? goal : goal / size.channels, budget.allowanceFor(purpose));
      facts.streamed = Math.max(facts.streamed, stream.position);
      if (stream.wrong) return this.#noteStreamed(stream.plan, stream.wrong);
      facts.hasStreamedPastGoal ||= stream.hasPassed(STREAM_GOAL);
      if (!isNeeded) return;
    }
  }

  async #noteStreamed(plan: TrafficPlan, wrong: WrongCall): Promise<void> {
    const position = Number(wrong.position);
    // A narrow counter that cannot be moved is better shown in a small ring.
    for (const frames of [2 ** 15, 2 ** 16].filter((each) => position < 4 * NEAR && each <= position + plan.holds)) {
      for (const size of this.#sizes) if (await inTime(this.#failsWithin(this.#planAt(size), frames), false)) return;
    }
    if (!this.#isFromTheStart(plan, wrong)) this.#facts.failures.push({ plan, wrong });
  }
}
