import { listed } from "../../spec/phrases.js";
import { countDifferences } from "./cells.js";
import { type CounterFinder, unguarded } from "./finder.js";
import type { Accessor } from "./inspector.js";
import { type CounterLimit, EXACT_RANGE, limitsOf, WORD_RANGE } from "./limits.js";
import type { StateSnapshot } from "./snapshot.js";
import { type CounterSurvey, surveyCounters } from "./survey.js";
import type { TrafficPlan } from "./traffic/plan.js";
import { advance, inLaps } from "./traffic/steady.js";
import type { Traffic, TrafficStep } from "./traffic/traffic.js";
import { SETTLED_LAP } from "./watch.js";

/** How many laps before a limit a move ends, and how many after it the ring runs on. */
export const MARGIN = 2n;
const MOST_SEARCHES = 3;

/** A ring at the end of a lap, and the way to each of its counters. */
export interface MovedRing {
  readonly traffic: Traffic;
  readonly accessors: readonly Accessor<bigint>[];
  lap: bigint;
}

/**
 * Takes a ring's counters from limit to limit. A move adds whole laps to all of them and ends short of the next limit,
 * so it gives the state that running would have given. The lap after each move is the control: nothing special happens
 * in it, so a ring that misbehaves there is one that could not have got there.
 */
export class CounterMover {
  /** The frames in a lap. */
  readonly frames: bigint;
  /** The last lap that the ring is known to reach, and its counters to be right in. */
  reached = BigInt(SETTLED_LAP);
  /** From there on, a moved ring is not one that could have got there by itself. */
  isUntrusted = false;
  #current: MovedRing | undefined;

  private constructor(
    readonly finder: CounterFinder,
    readonly plan: TrafficPlan,
    readonly survey: CounterSurvey,
  ) {
    this.frames = BigInt(survey.lap);
  }

  /** Finds the counters of rings of one size. Undefined if a ring misbehaved meanwhile. */
  static async of(finder: CounterFinder, plan: TrafficPlan): Promise<CounterMover | undefined> {
    const survey = await surveyCounters(finder, plan);
    return survey && new CounterMover(finder, plan, survey);
  }

  /** How many frames its counters can be taken through. It may rise, as those that are no native words are seen to wrap. */
  get farthest(): bigint {
    const { foreign, counters } = this.survey;
    return foreign && counters.every(({ cell, wrap }) => wrap || cell.has64Bits) ? WORD_RANGE : EXACT_RANGE;
  }

  /** The limits that come before `frames`, in order. Call `crosses` for each, and stop if it gives false. */
  async *limitsBefore(frames: bigint): AsyncGenerator<CounterLimit> {
    const { lap, counters, foreign } = this.survey;
    const constants = [...this.survey.constants, ...this.finder.constants];
    const { channels } = this.plan.shape;
    let searches = 0;
    for (const limit of limitsOf({
      lap,
      counters,
      channels,
      constants,
      farthest: foreign ? WORD_RANGE : EXACT_RANGE,
    })) {
      if ((limit.lap - MARGIN) * this.frames > this.farthest) return;
      if (limit.lap * this.frames >= frames || this.#hasGoneRound(limit.lap)) return;
      while (!(await this.#landsAt(limit.lap - MARGIN))) {
        // The move went over something. Find it and cross it: only a wrap makes that harmless.
        const wraps = this.wrapsBefore(Infinity);
        if (++searches <= MOST_SEARCHES) yield await this.#search(limit.lap - MARGIN);
        this.isUntrusted = this.wrapsBefore(Infinity) === wraps;
        if (this.isUntrusted) return;
      }
      yield limit;
    }
  }

  /** Runs steadily across a limit, and learns of any wrap. False if the ring, or one of its counters, went wrong. */
  crosses({ lap }: CounterLimit): Promise<boolean> {
    return this.#runs(lap - 1n < this.reached ? lap - 1n : this.reached, lap + MARGIN, true);
  }

  /** A new ring with its counters at the end of a lap, unless it misbehaved on the way. */
  async openAt(lap: bigint, period?: number): Promise<MovedRing | undefined> {
    const { finder, survey } = this;
    const traffic = finder.open(this.plan, period);
    // These laps have been watched, so they need no guard.
    if (await traffic.run(inLaps(traffic, survey.lap, SETTLED_LAP), unguarded, Infinity)) return undefined;
    const access = finder.reader.access(traffic.ring);
    const accessors = survey.counters.flatMap((counter): Accessor<bigint>[] => {
      const accessor = counter.cell.accessorIn(access);
      const value = accessor?.get();
      if (!accessor || value === undefined) return [];
      const apart = counter.offsetOf(BigInt(SETTLED_LAP), value);
      return [{ get: () => (accessor.get() ?? 0n) - apart, set: (next) => accessor.set(next + apart) }];
    });
    if (accessors.length < survey.counters.length) return undefined;
    const moved = { traffic, accessors, lap: BigInt(SETTLED_LAP) };
    if (lap > moved.lap) this.#move(moved, lap);
    return moved;
  }

  /** What a move to `frames` leaves behind, if anything. The ring may then be in a state that it could never reach. */
  async leftBehind(frames: bigint): Promise<string | undefined> {
    const { unmovable, isPartial, counters } = this.survey;
    if (isPartial) return "part of its state cannot be seen";
    if (unmovable.length > 0) return `${listed([...new Set(unmovable)].slice(0, 3))} cannot be moved`;
    const laps = [...new Set(counters.flatMap(({ wrap }) => wrap?.lap ?? []))];
    for (const lap of laps.filter((each) => each > SETTLED_LAP && (each + MARGIN) * this.frames < frames).slice(0, 4)) {
      if (await this.#carriesAt(lap)) return "a counter carries into another when it wraps";
    }
    return undefined;
  }

  /** How many counters have been seen to wrap within so many frames. */
  wrapsBefore(frames: number): number {
    return this.survey.counters.filter(({ wrap }) => wrap && wrap.lap * this.frames < frames).length;
  }

  /** How many counters are far below where growing would have taken them, in a ring that `frames` really went through. */
  wrapsIn(snapshot: StateSnapshot, frames: number): number {
    const laps = BigInt(frames) / this.frames;
    // A counter of calls grows differently in a stream, so only those of frames can tell.
    return this.survey.counters.filter(
      ({ cell, origin, step }) =>
        step >= this.frames && (cell.valueIn(snapshot) ?? origin) < origin + (laps * step * 3n) / 4n,
    ).length;
  }

  /** Whether something else changes when a counter wraps, as the high half of a split counter does. */
  async #carriesAt(lap: bigint): Promise<boolean> {
    const { finder } = this;
    const moved = await this.openAt(lap - 1n, 1);
    if (!moved) return true;
    const before = finder.reader.snapshot(moved.traffic.ring);
    if (!(await finder.runs(moved.traffic, advance(moved.traffic, this.survey.lap), moved.lap * this.frames)))
      return true;
    this.#move(moved, lap - 1n);
    const after = finder.reader.snapshot(moved.traffic.ring);
    for (const snapshot of [before, after]) this.survey.foreign?.hideIn(snapshot);
    return countDifferences(before, after) > 0;
  }

  /** After each counter has been through its whole range since it wrapped, there is nothing new to come. */
  #hasGoneRound(lap: bigint): boolean {
    return this.survey.counters.every(({ wrap, step }) => wrap && lap > wrap.lap + wrap.modulus / step + MARGIN);
  }

  #move(moved: MovedRing, lap: bigint): void {
    this.survey.counters.forEach((counter, index) => moved.accessors[index].set(counter.valueAt(lap)));
    moved.lap = lap;
  }

  /** Moves to one lap and runs to another. False if the ring misbehaved, or its counters did not follow their laws. */
  async #runs(from: bigint, to: bigint, mayWrap: boolean): Promise<boolean> {
    const { finder, survey } = this;
    const moved = this.#current && this.#current.traffic === finder.newest ? this.#current : await this.openAt(from);
    this.#current = undefined;
    if (!moved) return false;
    if (from > moved.lap) this.#move(moved, from);
    let follows = true;
    function* laps(ring: MovedRing): Generator<TrafficStep> {
      while (follows && ring.lap < to) {
        yield* advance(ring.traffic, survey.lap);
        ring.lap++;
        follows = survey.counters.every((counter, index) => {
          const value = ring.accessors[index].get();
          return mayWrap ? counter.observe(ring.lap, value) : value === counter.valueAt(ring.lap);
        });
      }
    }
    if (!(await finder.runs(moved.traffic, laps(moved), moved.lap * this.frames)) || !follows) return false;
    this.#current = moved;
    if (to > this.reached) this.reached = to;
    return true;
  }

  /** The control: a move to `lap`, and one uneventful lap from there. */
  async #landsAt(lap: bigint): Promise<boolean> {
    return lap <= this.reached || this.#runs(lap, lap + 1n, false);
  }

  /** Finds, by halving, the first lap before `bad` that the ring cannot be moved to. */
  async #search(bad: bigint): Promise<CounterLimit> {
    let first = bad;
    while (first - this.reached > 1n) {
      const middle = (this.reached + first) / 2n;
      if (!(await this.#landsAt(middle))) first = middle;
    }
    return { lap: first, offset: 0, isBoundary: true };
  }
}
