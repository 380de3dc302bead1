import { listed } from "../../spec/phrases.js";
import type { Climb } from "./climb.js";
import type { Expedition } from "./expedition.js";
import { clauseOf, describeSlip, type Failure, OUT_OF_REACH } from "./failure.js";
import type { CallName } from "./flow/flow.js";
import { FlowSource, type Size } from "./flow/source.js";
import { BOUNDARIES } from "./landmarks.js";
import { OutOfTime, type Outcome, Player, type Slip } from "./run.js";
import { shrink } from "./shrink.js";
import { climbingSizes, streamingSizes } from "./sizes.js";
import { soundCalls } from "./sound-calls.js";
import { Stream } from "./stream.js";
import { describeSize, exactly, unitOf } from "./wording.js";

const STREAM_GOAL = 2 ** 32;
/** Up to here a small ring can really be run, again and again. */
const NEAR = 2 ** 17;
const EVERYTHING = 1n << 60n;

/** Everything that the stage has found out about a ring. */
export interface Knowledge {
  /** At most one for each clause. */
  readonly failures: Failure[];
  /** How the ring went wrong with no counter to blame. */
  broken?: string;
  /** Why moving counters does not settle the matter, if it does not. */
  doubt?: string;
  /** The sizes at which the ring was watched, and any counters that it has were moved all the way. */
  readonly climbed: Size[];
  /** The most counters that were moved in one ring. */
  counters: number;
  /** Some counter was moved to 2^53 frames without wrapping. */
  hasWideCounters: boolean;
  /** How many frames went through the longest stream. */
  streamed: number;
  hasStreamedPastGoal: boolean;
  /** The budget ran out before the counters had been moved at every size. */
  isCutShort?: true;
}

/** Looks for faults that come late: by moving counters where that can be trusted, and by really streaming. */
export class Search {
  readonly #known: Knowledge = {
    failures: [],
    climbed: [],
    counters: 0,
    hasWideCounters: false,
    streamed: 0,
    hasStreamedPastGoal: false,
  };
  readonly #sizes: readonly Size[];
  #calls: readonly CallName[] = [];
  #hasSpareSlot = false;

  constructor(private readonly expedition: Expedition) {
    this.#sizes = climbingSizes(expedition.context.ring, expedition.context.effort);
  }

  run(): Knowledge {
    const known = this.#known;
    try {
      const calls = soundCalls(this.expedition.context.ring, this.#sizes[0], this.expedition.tick);
      if (Array.isArray(calls)) this.#calls = calls;
      else
        known.broken = `at ${describeSize(this.#sizes[0])}, ${calls.slip ? describeSlip(calls.slip) : "it cannot be made"}`;
      for (const size of this.#sizes) if (!this.#isSettled) this.#examine(this.#sourceAt(size));
      if (!this.#isSettled) this.#stream();
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      known.isCutShort = true;
      known.doubt = `the time ran out after ${known.climbed.length} of ${this.#sizes.length} capacities`;
    }
    return known;
  }

  get #isSettled(): boolean {
    const { broken, failures } = this.#known;
    return broken !== undefined || failures.some((failure) => clauseOf(failure) === "overflow.counters");
  }

  #sourceAt(size: Size): FlowSource {
    return new FlowSource(this.expedition.context.ring, size, this.#calls);
  }

  #examine(source: FlowSource): void {
    const known = this.#known;
    this.expedition.doing = `moving counters at ${describeSize(source.size)}`;
    if (this.#failsWithin(source, 2 ** 9)) return;
    const climb = this.expedition.prepareClimb(source);
    if (!climb) return void (known.doubt ??= `it misbehaved while it was watched at ${describeSize(source.size)}`);
    const { counters, unmovable, isPartial, lap } = climb.study;
    this.#hasSpareSlot ||= lap === 2 * (source.holds + 1) && source.holds > 3;
    if (isPartial) known.doubt ??= "part of its state cannot be seen";
    if (unmovable.length > 0) known.doubt ??= `${listed([...new Set(unmovable)].slice(0, 3))} cannot be moved`;
    const result = climb.upTo(known.failures.length > 0 ? OUT_OF_REACH : EVERYTHING);
    if (result.kind === "untrusted") {
      const unit = unitOf(source.subject);
      known.doubt ??= `moving its counters cannot be trusted beyond ${exactly(result.frames)} ${unit}`;
      return;
    }
    if (result.kind === "failed") this.#weigh(climb, result.outcome, result.landmark.cause);
    if (climb.carriesBefore(BigInt(STREAM_GOAL))) known.doubt ??= "a counter carries into another when it wraps";
    known.climbed.push(source.size);
    known.counters = Math.max(known.counters, counters.length);
    known.hasWideCounters ||= counters.some(({ wrap }) => !wrap);
  }

  /** Really runs a new ring for `frames` frames and a few laps more. */
  #failsWithin(source: FlowSource, frames: number): boolean {
    const player = new Player(source, this.expedition.tick);
    const streamed = Math.max(0, frames - 2 ** 9 - 8 * source.holds);
    const outcome = player.record({ moved: 0n, streamed, queued: source.holds }, (flow) =>
      flow.advance(frames - streamed + 4 * source.holds),
    );
    if (!outcome.slip) return false;
    if (!this.#isFromTheStart(source, outcome.slip)) {
      const { run, slip = outcome.slip } = shrink(player, outcome);
      this.#known.failures.push({ source, run, slip });
    }
    return true;
  }

  /** Notes a slip that came within a few laps of the start, and at no boundary that the ring is small enough for. */
  #isFromTheStart({ holds, size }: FlowSource, slip: Slip): boolean {
    const position = Number(slip.position);
    const boundaries = [2 ** 7, ...BOUNDARIES.map(Number)].filter((boundary) => boundary > holds);
    const isAtBoundary = boundaries.some(
      (boundary) => position >= boundary - holds / 2 && position <= boundary + holds,
    );
    if (position > Math.max(64, 4 * holds) || isAtBoundary) return false;
    this.#known.broken = `at ${describeSize(size)}, ${describeSlip(slip)}`;
    return true;
  }

  /** Takes a failure that was found by moving counters, unless really getting there shows that it is none. */
  #weigh(climb: Climb, found: Outcome, cause: Failure["cause"]): void {
    const { player } = climb;
    const { source } = player;
    const { run, slip = found.slip as Slip } = shrink(player, found);
    const failure: Failure = { source, run, slip, cause };
    const verdict = slip.position <= NEAR ? this.#byRunning(player, failure) : this.#byStreaming(climb, failure);
    if (verdict) this.#known.failures.push(verdict);
    else this.#known.doubt ??= "a ring whose counters were moved failed where one that really got there did not";
  }

  #byRunning(player: Player, failure: Failure): Failure | undefined {
    const found = failure.run as Outcome["run"];
    const { run, slip, isLost } = player.play({ ...found, moved: 0n, streamed: Number(found.moved) + found.streamed });
    if (slip) return { ...failure, run, slip };
    return isLost ? failure : undefined;
  }

  /**
   * Only a large ring gets far, and only if it is fast. It refutes the failure if, on the way, it sets its counters
   * back at a place that the small ring was moved over.
   */
  #byStreaming(climb: Climb, failure: Failure): Failure | undefined {
    const { expedition } = this;
    const frames = Number(failure.slip.position);
    if (frames > 2 * STREAM_GOAL) return failure;
    const { capacity } = streamingSizes(failure.source.subject, this.#hasSpareSlot)[0];
    const stream = new Stream(this.#sourceAt({ ...failure.source.size, capacity }));
    const justShort = Math.max(frames / 2, frames - stream.longestLeg - 8 * stream.source.holds);
    expedition.pursue(stream, justShort, expedition.spareMs);
    if (stream.slip || !stream.hasPassed(justShort)) return failure;
    try {
      const wraps = expedition.prepareClimb(stream.source)?.wrapsIn(stream.flow) ?? 0;
      if (stream.position < frames && wraps > climb.wrapsBefore(frames)) return undefined;
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
    }
    expedition.pursue(stream, frames, expedition.spareMs);
    return { ...failure, isConfirmed: stream.slip !== undefined };
  }

  /** Where moving has settled the matter, a stream is a second opinion, and is only finished if that is cheap. */
  #stream(): void {
    const { expedition } = this;
    const known = this.#known;
    const { ring, effort } = expedition.context;
    const isNeeded = known.doubt !== undefined || effort === "thorough";
    const patience = isNeeded ? Infinity : expedition.spareMs;
    const goal = isNeeded || effort !== "quick" ? STREAM_GOAL : 2 ** 16;
    for (const size of streamingSizes(ring, this.#hasSpareSlot)) {
      const isFirst = known.streamed === 0;
      const stream = new Stream(this.#sourceAt(size));
      expedition.pursue(stream, isFirst ? goal : goal / size.channels, patience);
      known.streamed = Math.max(known.streamed, stream.position);
      if (stream.slip) return this.#noteStreamed(stream.source, stream.slip);
      known.hasStreamedPastGoal ||= stream.hasPassed(STREAM_GOAL);
      if (!isNeeded) return;
    }
  }

  #noteStreamed(source: FlowSource, slip: Slip): void {
    const position = Number(slip.position);
    // A narrow counter that cannot be moved is better shown in a small ring.
    const narrow = [2 ** 15, 2 ** 16].filter((boundary) => position < 4 * NEAR && boundary <= position + source.holds);
    try {
      for (const frames of narrow)
        if (this.#sizes.some((size) => this.#failsWithin(this.#sourceAt(size), frames))) return;
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
    }
    if (!this.#isFromTheStart(source, slip)) this.#known.failures.push({ source, slip });
  }
}
