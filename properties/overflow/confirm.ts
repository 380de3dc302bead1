/* What becomes of a failure that was found by moving counters. */
import { CounterMover } from "../../core/counters/mover.js";
import { TrafficPlan } from "../../core/counters/traffic/plan.js";
import type { AgedScenario } from "../../core/replay/overflow.js";
import { inTime } from "./budget.js";
import type { Crossings } from "./crossings.js";
import type { OverflowFailure } from "./failure.js";
import { LongStream } from "./stream.js";

/** Up to here a small ring can really be run, again and again. */
export const NEAR = 2 ** 17;
const FARTHEST_STREAM = 2 ** 33;

/** The failure as really getting there shows it, or as it was if that is out of reach. Undefined if it is refuted. */
export function confirm(
  crossings: Crossings,
  failure: OverflowFailure,
  capacity: number,
): Promise<OverflowFailure | undefined> {
  return failure.wrong.position <= NEAR ? byRunning(crossings, failure) : byStreaming(crossings, failure, capacity);
}

async function byRunning({ player }: Crossings, failure: OverflowFailure): Promise<OverflowFailure | undefined> {
  const found = failure.scenario as AgedScenario;
  const { scenario, wrong, isLost } = await player.play({
    ...found,
    moved: 0n,
    streamed: Number(found.moved) + found.streamed,
  });
  if (wrong) return { ...failure, scenario, wrong };
  return isLost ? { ...failure, isConfirmed: true } : undefined;
}

/**
 * Only a large ring gets far, and only if it is fast. It refutes the failure if, on the way, it sets its counters
 * back at a place that the small ring was moved over.
 */
async function byStreaming(
  { player, mover }: Crossings,
  failure: OverflowFailure,
  capacity: number,
): Promise<OverflowFailure | undefined> {
  const { budget } = player;
  const frames = Number(failure.wrong.position);
  const { subject, size, style } = failure.plan;
  if (frames > FARTHEST_STREAM || style.isReversed) return failure;
  const stream = new LongStream(budget, new TrafficPlan(subject, { ...size, capacity }, style));
  const justShort = Math.max(frames / 2, frames - stream.longestLeg - 8 * stream.plan.holds);
  await stream.runTo(justShort, budget.allowanceFor("confirming"));
  if (stream.wrong || !stream.hasPassed(justShort)) return failure;
  const [state, position] = [budget.finder.reader.snapshot(stream.traffic.ring), stream.position];
  await stream.runTo(frames, budget.allowanceFor("confirming"));
  if (stream.wrong) return { ...failure, isConfirmed: true };
  const wraps = (await inTime(CounterMover.of(budget.finder, stream.plan), undefined))?.wrapsIn(state, position) ?? 0;
  return position < frames && wraps > mover.wrapsBefore(frames) ? undefined : failure;
}
