import { type CounterLimit, EXACT_RANGE, roundly, exactly } from "../../core/counters/limits.js";
import { WrongResult } from "../../core/counters/traffic/contents.js";
import type { TrafficPlan } from "../../core/counters/traffic/plan.js";
import { type AgedScenario, overflowRecord } from "../../core/replay/overflow.js";
import { callTrace, describeSize } from "../../core/trace.js";
import type { ClauseId } from "../../spec/clauses.js";
import type { Finding, StageContext } from "../../spec/stage.js";
import type { WrongCall } from "./player.js";
import { howLong, unitOf } from "./wording.js";

/** No ring gets this far in a lifetime, so what goes wrong from here on is only a warning. */
export const OUT_OF_REACH = 1n << 48n;

const MOST_CALLS_SHOWN = 12;

/** A fault that was found, and how to get to it. */
export interface OverflowFailure {
  readonly plan: TrafficPlan;
  readonly wrong: WrongCall;
  /** Absent where it was met in a long stream. */
  readonly scenario?: AgedScenario;
  readonly cause?: CounterLimit["cause"];
  /** It was found by moving counters, and a real stream then failed too. */
  readonly isConfirmed?: boolean;
}

export function clauseOf({ wrong }: OverflowFailure): ClauseId {
  return wrong.position >= OUT_OF_REACH ? "overflow.precision" : "overflow.counters";
}

/** `read(2) gave [0, 0], expected [1, 2]`. */
export function describeWrongCall(wrong: WrongCall): string {
  const [{ call, actual, expected }] = wrong.calls().slice(-1);
  const text =
    wrong.thrown instanceof WrongResult ? `${call} gave ${actual}, expected ${expected}` : `${call} ${actual}`;
  return text.replace(/\.$/, "");
}

/** `after 2^31 frames, 12.4 hours at 48 kHz`. */
export function describeWhen({ plan, wrong }: OverflowFailure): string {
  return `after ${howLong(plan.subject, wrong.position, Math.min(4 * plan.holds + 4, Number(wrong.position) / 4))}`;
}

function describeWay({ scenario, isConfirmed }: OverflowFailure): string {
  if (!scenario || scenario.moved === 0n) return "That much was really streamed.";
  return isConfirmed
    ? "Its counters were moved there, and a real stream confirmed it."
    : "Its counters were moved there, and the same calls succeed a few laps earlier.";
}

/** Only a native word gets beyond the exact numbers, and a word has half the bits on some targets. */
function describeNarrowTarget({ plan, wrong }: OverflowFailure): string {
  if (wrong.position < 2n * EXACT_RANGE) return "";
  const when = howLong(plan.subject, (wrong.position + (1n << 31n)) >> 32n, 1);
  return ` On a 32-bit target, where size_t and usize have 32 bits, the same fault comes after ${when}, if the counter is one of those.`;
}

/** The trace of a failure, its place in the code, and its record. */
export function evidenceOf(
  { plan, wrong, scenario }: OverflowFailure,
  setup: string,
  { locate }: Pick<StageContext, "locate">,
): Pick<Finding, "trace" | "location" | "figures" | "replay"> {
  return {
    trace: callTrace(setup, wrong.calls().slice(-MOST_CALLS_SHOWN), wrong.queue),
    location: locate(wrong.thrown),
    figures: { frames: Number(wrong.position) },
    replay: overflowRecord({ ...plan, ...(scenario ? { scenario } : { stream: Number(wrong.position) }) }),
  };
}

export function findingOf(failure: OverflowFailure, context: Pick<StageContext, "locate">): Finding {
  const { plan, wrong, scenario, cause } = failure;
  const because = cause ? `, as ${cause.name} reaches ${roundly(cause.value)}` : "";
  const isWhole = scenario !== undefined && wrong.calls().length <= MOST_CALLS_SHOWN;
  const start = isWhole
    ? `after ${exactly(scenario.moved + BigInt(scenario.streamed))}`
    : `up to ${exactly(wrong.position)}`;
  const way = plan.style.isReversed ? ` by ${plan.puts[0].name} and ${plan.takes[0].name}` : "";
  const queued = isWhole && scenario.queued > 0 ? " with some still queued" : "";
  const setup = `${describeSize(plan.subject, plan.size)}, ${start} ${unitOf(plan.subject)}${way}${queued}`;
  const what = `It goes wrong ${describeWhen(failure)}${because}: ${describeWrongCall(wrong)}.`;
  return {
    clause: clauseOf(failure),
    status: "fail",
    message: `${what}${describeNarrowTarget(failure)} ${describeWay(failure)}`,
    ...evidenceOf(failure, setup, context),
  };
}
