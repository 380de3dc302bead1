import { Random } from "../../spec/random.js";
import type { Flow } from "./flow/flow.js";
import { improvise } from "./flow/improvise.js";
import type { FlowSource } from "./flow/source.js";
import { type Landmark, landmarksOf } from "./landmarks.js";
import { LONGEST_LIMIT_MS, type Outcome, Player, type Start, troubleIn } from "./run.js";
import { countDifferences } from "./state/cells.js";
import type { Follow } from "./state/counter.js";
import type { Surveyor } from "./state/snapshot.js";
import { SETTLED_LAP, type Study } from "./state/study.js";

/** What a climb needs from the stage. */
export interface ClimbOptions {
  readonly surveyor: Surveyor;
  /** The large numbers in the ring's code. */
  readonly constants: readonly bigint[];
  readonly seed: number;
  /** How many times each boundary is crossed. */
  readonly crossings: number;
  /** Called often. It may throw `OutOfTime`. */
  tick(): void;
}

export type ClimbResult =
  /** Every landmark was crossed. */
  | { readonly kind: "top" }
  | { readonly kind: "failed"; readonly outcome: Outcome; readonly landmark: Landmark }
  /** From here on, a moved ring is not one that could have got there by itself. */
  | { readonly kind: "untrusted"; readonly frames: bigint };

/** How many laps before a landmark a move ends, and how many after it the ring runs on. */
const MARGIN = 2n;
const MOST_SEARCHES = 3;

/** A ring at the end of a lap. */
interface Climber {
  readonly flow: Flow;
  readonly follow: Follow;
  lap: bigint;
}

/**
 * Takes a ring's counters from landmark to landmark. A move adds whole laps and ends short of the next landmark, so it
 * gives the state that running would have given. The laps after each move are the control: nothing special happens in
 * them, so a ring that misbehaves there is not blamed.
 */
export class Climb {
  readonly player: Player;
  readonly #frames: bigint;
  /** The last lap that the ring is known to reach, and its counters to be right in. */
  #reached = BigInt(SETTLED_LAP);
  #climber: Climber | undefined;

  constructor(
    private readonly source: FlowSource,
    readonly study: Study,
    private readonly options: ClimbOptions,
  ) {
    this.#frames = BigInt(study.lap);
    this.player = new Player(source, options.tick, (frames) => {
      const lap = frames / this.#frames;
      if (lap <= SETTLED_LAP) return { flow: source.open(), left: Number(frames) };
      return { flow: this.#openAt(lap).flow, left: Number(frames % this.#frames) };
    });
  }

  /** Goes through the landmarks that come before `limit` frames. */
  upTo(limit: bigint): ClimbResult {
    const { lap, counters, constants } = this.study;
    const terrain = { lap, counters, channels: this.source.size.channels };
    const ahead = landmarksOf({ ...terrain, constants: [...constants, ...this.options.constants] });
    let searches = 0;
    for (const landmark of ahead) {
      if (landmark.lap * this.#frames >= limit || this.#hasGoneRound(landmark.lap)) break;
      while (!this.#landsAt(landmark.lap - MARGIN)) {
        // The move went over something. Find it and cross it: only a wrap makes that harmless.
        const wraps = this.wrapsBefore(Infinity);
        const stop = ++searches <= MOST_SEARCHES ? this.#cross(this.#search(landmark.lap - MARGIN)) : undefined;
        if (stop || this.wrapsBefore(Infinity) === wraps) return stop ?? this.#untrusted();
      }
      const stop = this.#cross(landmark);
      if (stop) return stop;
    }
    return { kind: "top" };
  }

  /** Whether something else changes when a counter wraps before `frames`, as the high half of a split counter does. */
  carriesBefore(frames: bigint): boolean {
    const { surveyor } = this.options;
    const laps = new Set(this.study.counters.map(({ wrap }) => wrap?.lap ?? frames));
    const early = [...laps].filter((lap) => lap > SETTLED_LAP && (lap + MARGIN) * this.#frames < frames);
    return early.slice(0, 4).some((lap) => {
      let differences = 1;
      troubleIn(() => {
        const ran = this.#openAt(lap - 1n, 1);
        ran.flow.advance(this.study.lap);
        differences = countDifferences(
          surveyor.snapshot(ran.flow.ring),
          surveyor.snapshot(this.#openAt(lap, 1).flow.ring),
        );
      }, LONGEST_LIMIT_MS);
      return differences > 0;
    });
  }

  /** How many counters have been seen to wrap within so many frames. */
  wrapsBefore(frames: number): number {
    return this.study.counters.filter(({ wrap }) => wrap && wrap.lap * this.#frames < frames).length;
  }

  /** How many counters are far below where growing would have taken them, in a ring that data really went through. */
  wrapsIn(flow: Flow): number {
    const follow = this.options.surveyor.follower(flow.ring);
    const laps = BigInt(flow.written) / this.#frames;
    // A counter of calls grows differently in a stream, so only those of frames can tell.
    return this.study.counters.filter(({ cell, origin, step }) => {
      const value = cell.read(follow) ?? origin;
      return step >= this.#frames && value < origin + (laps * step * 3n) / 4n;
    }).length;
  }

  #untrusted(): ClimbResult {
    return { kind: "untrusted", frames: this.#reached * this.#frames };
  }

  /** After each counter has been through its whole range since it wrapped, there is nothing new to come. */
  #hasGoneRound(lap: bigint): boolean {
    return this.study.counters.every(({ wrap, step }) => wrap && lap > wrap.lap + wrap.modulus / step + MARGIN);
  }

  #openAt(lap: bigint, period?: number): Climber {
    const flow = this.source.open(period);
    for (let laps = 0; laps < SETTLED_LAP; laps++) flow.advance(this.study.lap);
    const climber = { flow, follow: this.options.surveyor.follower(flow.ring), lap: BigInt(SETTLED_LAP) };
    this.#move(climber, lap);
    return climber;
  }

  #move(climber: Climber, lap: bigint): void {
    if (lap <= climber.lap) return;
    for (const counter of this.study.counters) counter.cell.write(climber.follow, counter.valueAt(lap));
    climber.lap = lap;
  }

  /** Moves to one lap and runs to another. False if the ring misbehaved, or its counters did not follow their laws. */
  #runs(from: bigint, to: bigint, mayWrap: boolean): boolean {
    this.options.tick();
    const climber = this.#climber;
    this.#climber = undefined;
    troubleIn(() => {
      const going = climber ?? this.#openAt(from);
      this.#move(going, from);
      while (going.lap < to) {
        going.flow.advance(this.study.lap);
        going.lap++;
        for (const counter of this.study.counters) {
          const value = counter.cell.read(going.follow);
          if (mayWrap ? !counter.observe(going.lap, value) : value !== counter.valueAt(going.lap)) return;
        }
      }
      this.#climber = going;
    }, LONGEST_LIMIT_MS / 4);
    if (this.#climber && to > this.#reached) this.#reached = to;
    return this.#climber !== undefined;
  }

  /** The control: a move to `lap`, and one uneventful lap from there. */
  #landsAt(lap: bigint): boolean {
    return lap <= this.#reached || this.#runs(lap, lap + 1n, false);
  }

  /** Finds, by halving, the first lap before `bad` that the ring cannot be moved to. */
  #search(bad: bigint): Landmark {
    let first = bad;
    while (first - this.#reached > 1n) {
      const middle = (this.#reached + first) / 2n;
      if (!this.#landsAt(middle)) first = middle;
    }
    return { lap: first, offset: 0, isBoundary: true };
  }

  #cross(landmark: Landmark): ClimbResult | undefined {
    const from = landmark.lap - 1n;
    const tries = landmark.isBoundary ? this.options.crossings : 0;
    for (let index = 0; index < tries; index++) {
      const outcome = this.#improvised(landmark, index);
      const stop = outcome.slip && this.#blame(outcome, landmark);
      if (stop) return stop;
    }
    const { lap } = this.study;
    // Nothing follows the last landmark, and a count that stops being exact there need not matter.
    const isLast = (landmark.lap + 2n * MARGIN) * this.#frames >= 2n ** 53n;
    if (this.#runs(from < this.#reached ? from : this.#reached, landmark.lap + MARGIN, true)) return undefined;
    const steady = this.player.record(this.#startAt(from), (flow) => {
      for (let laps = 0n; laps <= MARGIN; laps++) flow.advance(lap);
    });
    const stop = steady.slip && this.#blame(steady, landmark);
    return stop ?? (isLast && !steady.slip ? { kind: "top" } : this.#untrusted());
  }

  #startAt(lap: bigint, streamed = 0, queued = this.source.holds): Start {
    return { moved: (lap > 0n ? lap : 0n) * this.#frames, streamed, queued };
  }

  #improvised(landmark: Landmark, index: number): Outcome {
    const { lap } = this.study;
    const { holds } = this.source;
    const random = (): Random => new Random(this.options.seed, holds, Number(landmark.lap % 1000n), index);
    const distance = lap + landmark.offset;
    // Every third starts just short of the boundary, which calls of random sizes seldom hit in a large ring.
    const streamed = index % 3 === 2 ? Math.max(0, distance - 1 - random().below(4)) : random().below(lap);
    const start = this.#startAt(landmark.lap - 1n, streamed, index % 2 === 0 ? holds : 1 + random().below(holds));
    return this.player.record(start, (flow) => {
      const boundary = flow.written - streamed + distance;
      improvise(flow, random(), { boundary, end: boundary + lap + holds, staysFull: index % 2 === 0 });
    });
  }

  /** A failure counts only if the same calls succeed on a new ring, and on one that was moved to some laps earlier. */
  #blame(outcome: Outcome, landmark: Landmark): ClimbResult | undefined {
    const { run } = outcome;
    const succeeds = (moved: bigint): boolean => {
      const control = this.player.play({ ...run, moved });
      return !control.slip && !control.isLost;
    };
    if (!succeeds(0n)) return undefined;
    const earlier = run.moved - 8n * this.#frames;
    return earlier <= 0n || succeeds(earlier) ? { kind: "failed", outcome, landmark } : this.#untrusted();
  }
}
