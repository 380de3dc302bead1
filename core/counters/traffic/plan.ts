import { ALL_CALLS, type Call } from "../../../spec/calls.js";
import type { Shape } from "../../../spec/chunks.js";
import { layoutOf } from "../../../spec/layouts.js";
import { isMovable, isSingle, offeredCalls, offers, ROLES } from "../../../spec/offered.js";
import { callOf, type Op, opOf } from "../../../spec/op.js";
import { longestBlock, requestFor, type Subject } from "../../../spec/subject.js";
import { countingStream, type TestStream } from "../../data/stream.js";
import type { ScenarioSize } from "../../scenario.js";

/** Long copies start and end on multiples of half this many frames, where they are fastest. */
export const GRAIN = 16;

/** How data goes through a ring. */
export type TrafficStyle = {
  /** The calls to make, without their amounts. Of those that do one job, the fastest comes first. */
  readonly uses: readonly Op[];
  /** It goes in at the oldest end and out at the newest, so that counters run downwards. */
  readonly isReversed?: boolean;
  /** The ring is empty at the end of each lap. One that files its elements under their counts can be moved only then. */
  readonly drains?: boolean;
};

export function isTransfer(call: Call): boolean {
  return (call.effect === "put" || call.effect === "take") && isMovable(call);
}

/** Every call that a ring offers. One that only prepares the next is made with that one. */
export function usableOps(ring: Subject): Op[] {
  const rank = (call: Call): number => (call.isBasic ? Number(isSingle(call)) : 2);
  const ops = ROLES.flatMap((side) => offeredCalls(ring, side).map((call) => opOf(call, side)));
  const leaders = ops.map((op) => callOf(op).follows);
  const ofAdapter = ALL_CALLS.filter((call) => call.side === "adapter" && offers(ring, "consumer", call));
  return [...ops, ...ofAdapter.map((call) => opOf(call, "consumer"))]
    .filter((op) => !leaders.includes(op.op) && (!ring.delay || callOf(op).isBasic || callOf(op).effect === "none"))
    .sort((one, other) => rank(callOf(one)) - rank(callOf(other)));
}

/** What the rings of one size have in common while data goes through them. For messages, a frame is a byte of payload. */
export class TrafficPlan {
  /** What the rings really hold. */
  readonly holds: number;
  readonly shape: Shape;
  readonly hasLengths: boolean;
  /** The ways in and out, and the rest of the calls. */
  readonly puts: readonly Call[];
  readonly takes: readonly Call[];
  readonly others: readonly Op[];
  readonly longestMessage: number;
  /** How many frames steady traffic puts at a time, and how many it leaves queued. */
  readonly batch: number;
  readonly backlog: number;
  #stream: TestStream | undefined;

  constructor(
    readonly subject: Subject,
    readonly size: ScenarioSize,
    readonly style: TrafficStyle,
  ) {
    const holds = (this.holds = subject.holds(size.capacity));
    this.shape = { element: subject.element, layout: subject.layout, channels: requestFor(subject, size).channels };
    this.hasLengths = layoutOf(subject).hasLengths;
    const ways = style.uses.map(callOf).filter((call) => isTransfer(call) && !call.end === !style.isReversed);
    this.puts = ways.filter(({ effect }) => effect === "put");
    this.takes = ways.filter(({ effect }) => effect === "take");
    this.others = style.uses.filter((op) => !ways.includes(callOf(op)));
    this.longestMessage = Math.min(subject.maxMessage?.(holds) ?? Infinity, Math.ceil(holds / 5));
    [this.batch, this.backlog] = this.#pace();
  }

  get canMoveData(): boolean {
    return this.puts.length > 0 && this.takes.length > 0;
  }

  /** The same rings, with other traffic. */
  with(style: Partial<TrafficStyle>): TrafficPlan {
    return new TrafficPlan(this.subject, this.size, { ...this.style, ...style });
  }

  /** The op that moves `amount` frames by one of the ways. */
  transfer(call: Call, amount: number): Op {
    if (!this.hasLengths) return { op: call.name, count: amount };
    return call.effect === "put" ? { op: call.name, length: amount } : { op: call.name };
  }

  /** @param period After how many frames the data repeats, if that matters. */
  streamOf(period?: number): TestStream {
    // A table for a given period is as long as a lap, and is used for one ring.
    if (period !== undefined) return countingStream(this.shape, this.holds + 1, period);
    return (this.#stream ??= countingStream(this.shape, this.holds + 1));
  }

  /**
   * A queue stays nearly full, and its reads end far from where its writes ended. Wherever a counter makes the slots
   * jump, the two sides then disagree about some frames, or a write lands on one that is unread.
   */
  #pace(): [batch: number, backlog: number] {
    const { subject, holds } = this;
    // With the usual header of four bytes, such a message takes a power of two.
    const length = Math.max(16, 2 ** Math.floor(Math.log2(holds / 256))) - 4;
    if (this.hasLengths) return [Math.max(1, Math.min(this.longestMessage, length)), Infinity];
    if (subject.delay) return [Math.min(longestBlock(subject, holds), Math.ceil(0.4 * holds)), 0];
    const usable = holds - (subject.releaseEvery?.(holds) ?? 1) + 1;
    const grain = usable >= 8 * GRAIN ? GRAIN : 1;
    const batch = usable > GRAIN ? Math.floor((0.4 * usable) / grain) * grain : 1;
    return [batch, Math.floor((usable - batch) / grain) * grain - Math.floor(grain / 2)];
  }
}
