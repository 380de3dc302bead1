/* Fills and wraps one ring whose capacity no 16-bit index can hold. */
import { TrafficPlan, type TrafficStyle } from "../../core/counters/traffic/plan.js";
import { advance, drainTo } from "../../core/counters/traffic/steady.js";
import type { Traffic, TrafficStep } from "../../core/counters/traffic/traffic.js";
import { LONGEST_LIMIT_MS } from "../../core/guard.js";
import type { AgedScenario } from "../../core/replay/overflow.js";
import { describeSize } from "../../core/trace.js";
import { LARGE_TRIAL_CAPACITY } from "../../spec/clauses/overflow.js";
import { clauseOfThrown, showThrow } from "../../spec/errors.js";
import { grouped } from "../../spec/phrases.js";
import type { Finding } from "../../spec/stage.js";
import { capacitiesFor, channelsFor, openRing } from "../../spec/subject.js";
import type { OverflowBudget } from "./budget.js";
import { withArguments } from "./crossing-calls.js";
import { describeWrongCall, evidenceOf } from "./failure.js";
import { AgedPlayer } from "./player.js";
import { movesChunks } from "./sizes.js";
import { fillTo, questionsOf } from "./sweep.js";

export type CapacityResult = Omit<Finding, "clause">;

const MESSAGE_BYTES = 1000;
const FEW = 16;
const AT = `capacity ${grouped(LARGE_TRIAL_CAPACITY)}`;
const ADVICE = "An index or a count of 16 bits is the usual cause: widen it, or refuse such a capacity.";
const NEVER_RETURNED = "never returned";

function* fillAndTake(traffic: Traffic, left: number): Generator<TrafficStep> {
  const { plan } = traffic;
  yield* fillTo(traffic, plan.holds, MESSAGE_BYTES);
  for (const op of questionsOf(plan)) yield withArguments(traffic, op, Math.max(0, traffic.model.backlog - 1));
  yield plan.transfer(plan.puts[0], 1);
  yield* drainTo(traffic, left);
}

/** One frame a call makes this dear, so such a ring is filled once, and its ends pass the last slot once. */
function* fillAndWrap(traffic: Traffic): Generator<TrafficStep> {
  const { holds, subject } = traffic.plan;
  const part = Math.ceil(holds / 16);
  if (subject.delay) return yield* advance(traffic, holds + part);
  for (const left of [holds - part, 0]) yield* fillAndTake(traffic, left);
  if (!movesChunks(subject)) return;
  // Storage may be longer than what the ring holds.
  yield* advance(traffic, holds);
  yield* drainTo(traffic, 0);
}

/** A ring that shifts its elements has no wrap, and emptying it would take minutes. */
function* fillAndTakeSome(traffic: Traffic): Generator<TrafficStep> {
  const { holds } = traffic.plan;
  for (let round = 0; round < 2; round++) yield* fillAndTake(traffic, holds - FEW);
}

/** An exception, a null pointer, a failed assertion and a panic are all ways to refuse. A wild access is not. */
function resultOfThrown(thrown: unknown): CapacityResult {
  const [clause, text] = [clauseOfThrown(thrown), showThrow(thrown)];
  if (clause === "call.returns") return cannotBeMade(NEVER_RETURNED);
  if (clause === "memory.in-bounds" || (clause === "call.no-crash" && /SIG(SEGV|BUS|FPE)/.test(text)))
    return cannotBeMade(text);
  return { status: "pass", message: `It refuses ${AT}: making it ${text.replace(/\.$/, "")}.` };
}

function cannotBeMade(why: string): CapacityResult {
  return { status: "fail", message: `It goes wrong at ${AT}: making it ${why}. ${ADVICE}` };
}

/** The plan for the large ring, or what came of trying to make one. */
async function planFor(
  { context, finder }: OverflowBudget,
  style: TrafficStyle,
): Promise<TrafficPlan | CapacityResult> {
  const { ring } = context;
  const size = { capacity: LARGE_TRIAL_CAPACITY, channels: Math.min(...channelsFor(ring, [1])) };
  let made: TrafficPlan | CapacityResult = cannotBeMade(NEVER_RETURNED);
  const make = (): undefined => {
    try {
      if (capacitiesFor(ring, [size.capacity]).includes(size.capacity)) {
        openRing(ring, size);
        made = new TrafficPlan(ring, size, style);
      } else made = { status: "pass", message: `It does not offer ${AT}.` };
    } catch (thrown) {
      made = resultOfThrown(thrown);
    }
  };
  await finder.guard(make, LONGEST_LIMIT_MS / 2);
  return made;
}

/** @param stored The calls of a replay, in place of the usual ones. */
export async function tryLargeCapacity(
  budget: OverflowBudget,
  style: TrafficStyle,
  stored?: AgedScenario,
): Promise<CapacityResult> {
  budget.doing = `filling a ring of ${AT}`;
  const plan = await planFor(budget, style);
  if (!(plan instanceof TrafficPlan)) return plan;
  if (budget.callKind === "timer" && !movesChunks(plan.subject)) {
    return { status: "skipped", message: `Each call waits for the event loop, so filling ${AT} could take minutes.` };
  }
  const isShifting = budget.callKind === "shifting";
  if (isShifting && plan.subject.delay) {
    return { status: "skipped", message: `Each call shifts all that it holds, so filling ${AT} could take minutes.` };
  }
  const player = new AgedPlayer(budget, plan);
  const start = { moved: 0n, streamed: 0, queued: 0 };
  const { scenario, wrong } = await (stored
    ? player.play(stored)
    : player.record(start, isShifting ? fillAndTakeSome : fillAndWrap));
  const where = describeSize(plan.subject, plan.size);
  const done = isShifting
    ? `at ${where}, and not emptied, since each call shifts all that it holds`
    : `and wrapped at ${where}`;
  if (!wrong) return { status: "pass", message: `It was filled ${done}.` };
  return {
    ...evidenceOf({ plan, scenario, wrong }, where, budget.context),
    status: "fail",
    message: `It goes wrong at ${where}: ${describeWrongCall(wrong)}. ${ADVICE}`,
  };
}
