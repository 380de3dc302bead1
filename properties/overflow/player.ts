import type { CounterMover } from "../../core/counters/mover.js";
import { SETTLED_LAP } from "../../core/counters/watch.js";
import { WrongResult } from "../../core/counters/traffic/contents.js";
import type { TrafficPlan } from "../../core/counters/traffic/plan.js";
import { advance, drainTo } from "../../core/counters/traffic/steady.js";
import { HANG, type Traffic, type TrafficStep } from "../../core/counters/traffic/traffic.js";
import { type Attempt, confirmHang } from "../../core/guard.js";
import type { AgedScenario, AgedStart } from "../../core/replay/overflow.js";
import { callTrace, describeSize } from "../../core/trace.js";
import { showThrow } from "../../spec/errors.js";
import type { Op } from "../../spec/op.js";
import type { QueuePicture, TracedCall } from "../../spec/results.js";
import type { OverflowBudget } from "./budget.js";

/** How a call went wrong. */
export interface WrongCall {
  /** The calls up to it. It is the last. */
  calls(): TracedCall[];
  readonly queue: QueuePicture;
  /** How many frames had gone in before it, those that were skipped by a move included. */
  readonly position: bigint;
  /** A `WrongResult`, what the ring threw, or `HANG`. */
  readonly thrown: unknown;
}

/** How a run went. */
export interface AgedOutcome {
  readonly scenario: AgedScenario;
  readonly wrong?: WrongCall;
  /** It went wrong on the way to its start. */
  readonly isLost: boolean;
  /** The start that each call, in turn, would have. */
  readonly starts: readonly AgedStart[];
}

/** Chooses the calls of a run. It must choose the same ones if it is asked again. */
export type CallChooser = (traffic: Traffic) => Iterable<TrafficStep>;

const FIRST_LIMIT_MS = 400;

function callsOf(traffic: Traffic, last: Omit<TracedCall, "call">): TracedCall[] {
  return [...(traffic.trace ?? []).map((show) => show()), { call: traffic.describe(), ...last }];
}

export function wrongCallOf(traffic: Traffic, thrown: unknown, skipped = 0n): WrongCall {
  const [actual, expected] =
    thrown instanceof WrongResult
      ? [thrown.actual, thrown.expected]
      : thrown === HANG
        ? ["never returned", "a result"]
        : [showThrow(thrown), "no exception"];
  const position = skipped + BigInt(traffic.written);
  return { calls: () => callsOf(traffic, { actual, expected }), queue: traffic.picture(), position, thrown };
}

/** Makes runs on new rings of one size. */
export class AgedPlayer {
  /** @param mover Without one, a ring really runs to its start. */
  constructor(
    readonly budget: OverflowBudget,
    readonly plan: TrafficPlan,
    private readonly mover?: CounterMover,
  ) {}

  play(scenario: AgedScenario): Promise<AgedOutcome> {
    return this.record(scenario, () => scenario.calls, scenario.calls);
  }

  /** @param known The calls, if they are known beforehand. */
  async record(start: AgedStart, choose: CallChooser, known?: readonly Op[]): Promise<AgedOutcome> {
    return (await confirmHang((limitMs) => this.#once(start, choose, limitMs, known), FIRST_LIMIT_MS)).value;
  }

  async #open(moved: bigint): Promise<{ traffic?: Traffic; left: number }> {
    const { mover } = this;
    const lap = mover ? moved / mover.frames : 0n;
    if (!mover || lap <= SETTLED_LAP) return { traffic: this.budget.finder.open(this.plan), left: Number(moved) };
    return { traffic: (await mover.openAt(lap))?.traffic, left: Number(moved % mover.frames) };
  }

  async #once(
    start: AgedStart,
    choose: CallChooser,
    limitMs: number,
    known?: readonly Op[],
  ): Promise<Attempt<AgedOutcome>> {
    const { budget, plan } = this;
    const { moved, streamed, queued } = start;
    const [calls, starts]: [Op[], AgedStart[]] = [[], []];
    const scenario = { ...plan.size, moved, streamed, queued, calls };
    const run = { ...plan, scenario: { ...scenario, calls: known ?? calls } };
    const { traffic, left } = await this.#open(moved);
    if (!traffic) return { value: { scenario, starts, isLost: true }, hasEnded: true };
    budget.announce(run);
    let skipped: bigint | undefined;
    function* ops(ring: Traffic): Generator<TrafficStep> {
      yield* advance(ring, left + streamed);
      yield* drainTo(ring, queued);
      const before = ring.written - streamed;
      skipped = moved - BigInt(before);
      ring.trace = [];
      ring.onOp = (op) => {
        calls.push(op);
        starts.push({ moved, streamed: ring.written - before, queued: ring.size });
      };
      const trace = () => callTrace(describeSize(plan.subject, plan.size), callsOf(ring, {}), ring.picture());
      if (budget.context.replay) ring.onCall = () => budget.announce(run, trace);
      yield* choose(ring);
    }
    const stop = await traffic.run(ops(traffic), budget.finder.guard, limitMs);
    const wrong = stop && skipped !== undefined ? wrongCallOf(traffic, stop.thrown, skipped) : undefined;
    const value = { scenario, wrong, starts, isLost: skipped === undefined };
    return { value, hasEnded: stop?.thrown !== HANG, stoppedAt: traffic.tally.calls + traffic.tally.loopedCalls };
  }
}
