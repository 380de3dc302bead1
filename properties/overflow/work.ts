/*
 * What a run costs, in a unit that no machine changes: one plain call into a ring in JavaScript, with its check. The
 * weights are rough ratios of processor time, and depend only on what kind of ring it is.
 */
import { countDifferences } from "../../core/counters/cells.js";
import { type CounterFinder, unguarded } from "../../core/counters/finder.js";
import type { TrafficTally } from "../../core/counters/traffic/checked-ring.js";
import { TrafficPlan } from "../../core/counters/traffic/plan.js";
import { advance } from "../../core/counters/traffic/steady.js";
import { microtasksDone } from "../../core/guard.js";
import { capacitiesFor } from "../../spec/subject.js";
import { LARGEST_FOR_SINGLES, movesChunks } from "./sizes.js";

/**
 * How a ring answers a call: at once, through a native library, by a promise, after shifting all that is queued, or only
 * after the event loop has turned.
 */
export type CallKind = "plain" | "native" | "promise" | "shifting" | "timer";

const CALL_WORK: Readonly<Record<CallKind, number>> = { plain: 1, native: 4, promise: 8, shifting: 16, timer: 4096 };
/** The capacity at which a ring is watched for shifting, and the least that will do. */
const WATCHED = { usual: 128, least: 64 };
/** A plain call that is repeated in a loop of its own. */
const LOOPED_CALL_WORK = 1 / 8;
/** This many samples go in and come out for one unit. Those of a plain array cost more. */
const SAMPLES = { typed: 128, any: 16 };

export function workOf({ calls, loopedCalls, samples }: TrafficTally, { shape }: TrafficPlan, kind: CallKind): number {
  const looped = kind === "plain" ? LOOPED_CALL_WORK : CALL_WORK[kind];
  return calls * CALL_WORK[kind] + loopedCalls * looped + samples / SAMPLES[shape.element === "any" ? "any" : "typed"];
}

/** Whether one frame in and one out change much of a ring's state, so that a call costs more the more is queued. */
async function shifts(finder: CounterFinder, { subject, size, style }: TrafficPlan): Promise<boolean> {
  const capacity = capacitiesFor(subject, [WATCHED.usual]).find(
    (each) => each >= WATCHED.least && each <= LARGEST_FOR_SINGLES,
  );
  if (!capacity || movesChunks(subject)) return false;
  const plan = new TrafficPlan(subject, { ...size, capacity }, style);
  const traffic = finder.open(plan);
  if (!(await finder.runs(traffic, advance(traffic, plan.holds)))) return false;
  const before = finder.reader.snapshot(traffic.ring);
  if (!(await finder.runs(traffic, advance(traffic, 1)))) return false;
  return countDifferences(before, finder.reader.snapshot(traffic.ring)) > (plan.holds * plan.shape.channels) / 10 + 4;
}

async function waitsForEventLoop(finder: CounterFinder, plan: TrafficPlan): Promise<boolean> {
  const traffic = finder.open(plan.with({ drains: true }));
  const running = traffic.run(advance(traffic, plan.hasLengths ? plan.batch : 1), unguarded, Infinity);
  const isPrompt = await Promise.race([running.then(() => true), microtasksDone()]);
  await running;
  return !isPrompt;
}

/** @param plan Its ways to move data must be known to return. */
export async function callKindOf(finder: CounterFinder, plan: TrafficPlan, isNative: boolean): Promise<CallKind> {
  const promises = [plan.puts[0], plan.takes[0]].some(({ name }) => plan.subject.offers.promises?.includes(name));
  if (promises && (await waitsForEventLoop(finder, plan))) return "timer";
  if (await shifts(finder, plan)) return "shifting";
  return isNative ? "native" : promises ? "promise" : "plain";
}
