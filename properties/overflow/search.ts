import { CounterMover } from "../../core/counters/mover.js";
import { TrafficPlan, usableOps } from "../../core/counters/traffic/plan.js";
import { advance } from "../../core/counters/traffic/steady.js";
import { BOUNDARIES, exactly } from "../../core/counters/limits.js";
import type { ScenarioSize } from "../../core/scenario.js";
import { describeSize } from "../../core/trace.js";
import type { Op } from "../../spec/op.js";
import { inTime, type OverflowBudget } from "./budget.js";
import { confirm, NEAR } from "./confirm.js";
import { Crossings, type CrossingsResult } from "./crossings.js";
import { clauseOf, describeWhen, describeWrongCall, OUT_OF_REACH, type OverflowFailure } from "./failure.js";
import { AgedPlayer, type WrongCall } from "./player.js";
import { shrinkAged } from "./shrink.js";
import { movingSizes, streamingSizes } from "./sizes.js";
import { soundCalls } from "./sound-calls.js";
import { LongStream } from "./stream.js";
import { unitOf } from "./wording.js";
import { callKindOf } from "./work.js";

export const STREAM_GOAL = 2 ** 32;
const EVERYTHING = 1n << 60n;
/** Each call gets a run of its own, and the traffic is also reversed, in rings that hold at most this many frames. */
const SMALL = 4;

/** Everything that the stage has found out about a ring. */
export class OverflowFacts {
  /** At most one for each clause. */
  readonly failures: OverflowFailure[] = [];
  /** How the ring went wrong with no counter to blame. */
  broken?: string;
  /** Why moving counters does not settle the matter, if it does not. */
  doubt?: string;
  /** Where a moved ring went wrong that may have been in a state which it could never reach. */
  suspected?: bigint;
  /** The calls that are wrong from the start. */
  leftOut: readonly string[] = [];
  /** The capacities at which the ring was watched, and any counters that it has were moved all the way. */
  readonly capacities = new Set<number>();
  /** The most counters that were moved in one ring. */
  counters = 0;
  /** Some counter was moved to 2^53 frames without wrapping. */
  hasWideCounters = false;
  /** How many frames went through the longest stream. */
  streamed = 0;
  hasStreamedPastGoal = false;
  /** The budget ran out before the counters had been moved at every size. */
  isCutShort = false;
}

/** Looks for faults that come late: by moving counters where that can be trusted, and by really streaming. */
export class OverflowSearch {
  readonly #facts = new OverflowFacts();
  readonly #sizes: readonly ScenarioSize[];
  #uses: readonly Op[];
  #hasSpareSlot = false;

  constructor(private readonly budget: OverflowBudget) {
    this.#sizes = movingSizes(budget.context.ring, budget.context.effort);
    this.#uses = usableOps(budget.context.ring);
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
    if (!this.#isSettled) await this.#stream();
  }

  get #isSettled(): boolean {
    const { broken, failures } = this.#facts;
    return broken !== undefined || failures.some((failure) => clauseOf(failure) === "overflow.counters");
  }

  #planAt(size: ScenarioSize): TrafficPlan {
    return new TrafficPlan(this.budget.context.ring, size, { uses: this.#uses });
  }

  async #examine(plan: TrafficPlan, triesEachCall: boolean): Promise<void> {
    const facts = this.#facts;
    const where = describeSize(plan.subject, plan.size);
    this.budget.doing = `moving counters at ${where}`;
    if (await this.#failsWithin(plan, 2 ** 9)) return;
    const crossed = await this.#cross(plan, triesEachCall);
    if (!crossed) return void (facts.doubt ??= `it misbehaved while it was watched at ${where}`);
    const [crossings, result] = crossed;
    const { mover } = crossings;
    const { counters, lap } = mover.survey;
    this.#hasSpareSlot ||= lap === 2 * (plan.holds + 1) && plan.holds > 3;
    if (result.kind === "failed") await this.#weigh(crossings, result);
    if (this.#isSettled) return;
    facts.doubt ??= await mover.leftBehind(BigInt(STREAM_GOAL));
    if (result.kind === "untrusted") {
      facts.doubt ??= `moving its counters cannot be trusted beyond ${exactly(result.frames)} ${unitOf(plan.subject)}`;
      return;
    }
    facts.capacities.add(plan.size.capacity);
    facts.counters = Math.max(facts.counters, counters.length);
    facts.hasWideCounters ||= counters.some(({ wrap }) => !wrap);
  }

  /**
   * With data in flight if that can be done. A cached index, or elements that are filed under their counts, may move
   * only while the ring is empty. That will do if all that was seen to grow is then moved.
   */
  async #cross(plan: TrafficPlan, triesEachCall: boolean): Promise<[Crossings, CrossingsResult] | undefined> {
    const { budget } = this;
    const cross = async (mover: CounterMover): Promise<[Crossings, CrossingsResult]> => {
      const crossings = new Crossings(budget, mover, triesEachCall);
      return [crossings, await crossings.upTo(this.#facts.failures.length > 0 ? OUT_OF_REACH : EVERYTHING)];
    };
    const busy = await CounterMover.of(budget.finder, plan);
    if (!busy) return undefined;
    const { counters, unmovable } = busy.survey;
    const first = unmovable.length === 0 ? await cross(busy) : undefined;
    if (first && first[1].kind !== "untrusted") return first;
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
    if (outcome.wrong && !this.#isFromTheStart(plan, outcome.wrong)) {
      const { scenario, wrong = outcome.wrong } = await shrinkAged(player, outcome);
      this.#facts.failures.push({ plan, scenario, wrong });
    }
    return outcome.wrong !== undefined;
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

  /** Takes a failure that was found by moving counters only if the ring can get there: all were moved, or it really did. */
  async #weigh(crossings: Crossings, { outcome, limit }: Extract<CrossingsResult, { kind: "failed" }>): Promise<void> {
    const facts = this.#facts;
    const { plan } = crossings.mover;
    const { scenario, wrong = outcome.wrong as WrongCall } = await shrinkAged(crossings.player, outcome);
    const leftBehind = await crossings.mover.leftBehind(wrong.position);
    const { capacity } = streamingSizes(plan.subject, this.#hasSpareSlot)[0];
    const failure = await confirm(crossings, { plan, scenario, wrong, cause: limit.cause }, capacity);
    if (!failure) facts.doubt ??= "a ring whose counters were moved failed where one that really got there did not";
    else if (!leftBehind || failure.isConfirmed || failure.scenario?.moved === 0n) facts.failures.push(failure);
    else if (wrong.position < OUT_OF_REACH && facts.suspected === undefined) {
      facts.doubt = `it went wrong once its counters were moved, ${describeWhen(failure)}, but ${leftBehind}`;
      facts.suspected = wrong.position;
    }
  }

  /** Where moving has settled the matter, a stream is a second opinion, and is only finished if that is cheap. */
  async #stream(): Promise<void> {
    const { budget } = this;
    const facts = this.#facts;
    const { ring, effort } = budget.context;
    const isNeeded = facts.doubt !== undefined || effort === "thorough";
    const purpose = isNeeded ? "needed" : "spare";
    const goal = isNeeded || effort !== "quick" ? STREAM_GOAL : 2 ** 16;
    for (const size of streamingSizes(ring, this.#hasSpareSlot)) {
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
