/*
 * What a run costs, in a unit that no machine changes: one plain call into a ring in JavaScript, with its check. The
 * weights are rough ratios of processor time, and depend only on what kind of ring it is.
 */
import type { TrafficTally } from "../../core/counters/traffic/checked-ring.js";
import type { TrafficPlan } from "../../core/counters/traffic/plan.js";
import { advance } from "../../core/counters/traffic/steady.js";
import { type CounterFinder, unguarded } from "../../core/counters/finder.js";
import { microtasksDone } from "../../core/guard.js";

/** How a ring answers a call: at once, through a native library, by a promise, or only after the event loop has turned. */
export type CallKind = "plain" | "native" | "promise" | "timer";

const CALL_WORK: Readonly<Record<CallKind, number>> = { plain: 1, native: 4, promise: 8, timer: 4096 };
/** A plain call that is repeated in a loop of its own. */
const LOOPED_CALL_WORK = 1 / 8;
/** This many samples go in and come out for one unit. Those of a plain array cost more. */
const SAMPLES = { typed: 128, any: 16 };

export function workOf({ calls, loopedCalls, samples }: TrafficTally, { shape }: TrafficPlan, kind: CallKind): number {
  const looped = kind === "plain" ? LOOPED_CALL_WORK : CALL_WORK[kind];
  return calls * CALL_WORK[kind] + loopedCalls * looped + samples / SAMPLES[shape.element === "any" ? "any" : "typed"];
}

/** @param plan Its ways to move data must be known to return. */
export async function callKindOf(finder: CounterFinder, plan: TrafficPlan, isNative: boolean): Promise<CallKind> {
  if (isNative) return "native";
  if (![plan.puts[0], plan.takes[0]].some(({ name }) => plan.subject.offers.promises?.includes(name))) return "plain";
  const traffic = finder.open(plan.with({ drains: true }));
  const running = traffic.run(advance(traffic, plan.hasLengths ? plan.batch : 1), unguarded, Infinity);
  const kind = await Promise.race([running.then(() => "promise" as const), microtasksDone()]);
  await running;
  return kind ?? "timer";
}
