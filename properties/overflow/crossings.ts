import type { CounterLimit } from "../../core/counters/limits.js";
import { type CounterMover, MARGIN } from "../../core/counters/mover.js";
import { inLaps } from "../../core/counters/traffic/steady.js";
import type { AgedStart } from "../../core/replay/overflow.js";
import { callOf } from "../../spec/op.js";
import { Random } from "../../spec/random.js";
import type { Effort } from "../../spec/stage.js";
import type { OverflowBudget } from "./budget.js";
import { oneCall, randomCalls } from "./crossing-calls.js";
import { type AgedOutcome, AgedPlayer } from "./player.js";
import { movesChunks } from "./sizes.js";
import { levelsOf, sweepCalls } from "./sweep.js";

export type CrossingsResult =
  | { readonly kind: "crossed" }
  | { readonly kind: "failed"; readonly outcome: AgedOutcome; readonly limit: CounterLimit }
  /** From here on, a moved ring is not one that could have got there by itself. */
  | { readonly kind: "untrusted"; readonly frames: bigint };

const RANDOM_RUNS: Readonly<Record<Effort, number>> = { quick: 4, default: 12, thorough: 120 };
/** One of each manner. */
const FEWEST_RANDOM_RUNS = 3;
/** A run of a ring that holds more than this moves so much data that it gets fewer. So does one that the debugger pauses. */
const LARGE = 4096;
/** The same for a ring that moves one frame a call. No sweep starts further from a boundary than this, either. */
const LARGE_FOR_SINGLES = 256;

/** Takes rings of one size across each limit of their counters, and across each boundary with every call. */
export class Crossings {
  readonly player: AgedPlayer;

  /** @param triesEachCall Each call also gets a run of its own at each boundary, and the positions round it are swept. */
  constructor(
    private readonly budget: OverflowBudget,
    readonly mover: CounterMover,
    private readonly triesEachCall = false,
  ) {
    this.player = new AgedPlayer(budget, mover.plan, mover);
  }

  /** Goes through the limits that come before `frames`. */
  async upTo(frames: bigint): Promise<CrossingsResult> {
    for await (const limit of this.mover.limitsBefore(frames)) {
      const result = await this.#cross(limit);
      if (result) return result;
    }
    return this.mover.isUntrusted ? this.#untrusted() : { kind: "crossed" };
  }

  #untrusted(): CrossingsResult {
    return { kind: "untrusted", frames: this.mover.reached * this.mover.frames };
  }

  async #cross(limit: CounterLimit): Promise<CrossingsResult | undefined> {
    const { mover, player } = this;
    for (const run of limit.isBoundary ? this.#runsAcross(limit) : []) {
      const result = await this.#blame(await run, limit);
      if (result) return result;
    }
    if (await mover.crosses(limit)) return undefined;
    const steady = await player.record(this.#startBefore(limit), (traffic) =>
      inLaps(traffic, mover.survey.lap, Number(MARGIN) + 1),
    );
    // Nothing follows the last limit, and a count that stops being exact there need not matter.
    const isLast = (limit.lap + 2n * MARGIN) * mover.frames >= mover.farthest;
    return (await this.#blame(steady, limit)) ?? (isLast && !steady.wrong ? { kind: "crossed" } : this.#untrusted());
  }

  #startBefore({ lap }: CounterLimit, streamed = 0, queued = this.mover.plan.holds): AgedStart {
    return { moved: (lap > 1n ? lap - 1n : 0n) * this.mover.frames, streamed, queued };
  }

  *#runsAcross(limit: CounterLimit): Generator<Promise<AgedOutcome>> {
    const { player } = this;
    const { seed, effort } = this.budget.context;
    const { holds, style, hasLengths, batch } = this.mover.plan;
    const { lap, counters } = this.mover.survey;
    const pauses = counters.some(({ cell }) => cell.path.kind === "variable");
    const distance = lap + limit.offset;
    const isLarge = holds > (movesChunks(this.mover.plan.subject) ? LARGE : LARGE_FOR_SINGLES);
    const runs = Math.max(FEWEST_RANDOM_RUNS, RANDOM_RUNS[effort] / (isLarge || pauses ? 4 : 1));
    for (let index = 0; index < runs; index++) {
      const random = (): Random => new Random(seed, holds, Number(limit.lap % 1000n), index);
      // Every third starts just short of the boundary, which calls of random sizes seldom hit in a large ring.
      const streamed = index % 3 === 2 ? Math.max(0, distance - 1 - random().below(4)) : random().below(lap);
      const staysFull = index % 2 === 0;
      yield player.record(
        this.#startBefore(limit, streamed, staysFull ? holds : 1 + random().below(holds)),
        (traffic) => {
          const boundary = traffic.written - streamed + distance;
          return randomCalls(traffic, random(), { boundary, end: boundary + lap + holds, staysFull });
        },
      );
    }
    // Each end, and each cell's own number, passes the boundary within the capacity of it.
    const reach = Math.min(holds, LARGE_FOR_SINGLES) + 2;
    const near = Math.max(0, distance - reach);
    for (const level of this.triesEachCall && holds <= LARGE ? levelsOf(this.mover.plan) : []) {
      yield player.record(this.#startBefore(limit, near), (traffic) =>
        sweepCalls(traffic, level, traffic.written - near + distance + reach),
      );
    }
    // The newest frame is then past the boundary, and the oldest is not.
    const across = this.#startBefore(limit, distance + (hasLengths ? batch / 2 : 1));
    for (const op of this.triesEachCall ? style.uses.filter((use) => !callOf(use).isBasic) : []) {
      yield player.record({ ...across, streamed: Math.ceil(across.streamed) }, (traffic) => oneCall(traffic, op));
    }
  }

  /** A failure counts only if the same calls succeed on a new ring, and on one that was moved to some laps earlier. */
  async #blame(outcome: AgedOutcome, limit: CounterLimit): Promise<CrossingsResult | undefined> {
    const succeeds = async (moved: bigint): Promise<boolean> => {
      const control = await this.player.play({ ...outcome.scenario, moved });
      return !control.wrong && !control.isLost;
    };
    if (!outcome.wrong || !(await succeeds(0n))) return undefined;
    const earlier = outcome.scenario.moved - 8n * this.mover.frames;
    return earlier <= 0n || (await succeeds(earlier)) ? { kind: "failed", outcome, limit } : this.#untrusted();
  }
}
