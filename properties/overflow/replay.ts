import { exactly } from "../../core/counters/limits.js";
import { CounterMover } from "../../core/counters/mover.js";
import { TrafficPlan } from "../../core/counters/traffic/plan.js";
import { readRecord } from "../../core/replay/fields.js";
import { RECORD_SHAPES } from "../../core/replay/records.js";
import { type AgedScenario } from "../../core/replay/overflow.js";
import { canMake } from "../../core/scenario.js";
import { describeSize } from "../../core/trace.js";
import type { Json } from "../../spec/results.js";
import type { Finding } from "../../spec/stage.js";
import { inTime, type OverflowBudget, UNLIMITED } from "./budget.js";
import { Crossings } from "./crossings.js";
import { findingOf } from "./failure.js";
import { tryLargeCapacity } from "./large-capacity.js";
import { type AgedOutcome, AgedPlayer } from "./player.js";
import { movingSizes } from "./sizes.js";
import { LongStream } from "./stream.js";
import { unitOf } from "./wording.js";

type Result = Omit<Finding, "clause">;

function incomplete(why: string): Result {
  return { status: "incomplete", message: `The failure could not be run again: ${why}.` };
}

async function streamAgain(budget: OverflowBudget, plan: TrafficPlan, frames: number): Promise<Result> {
  const stream = new LongStream(budget, plan);
  await stream.runTo(frames, UNLIMITED);
  if (stream.wrong) return findingOf({ plan, wrong: stream.wrong }, budget.context);
  const reached = `${exactly(stream.position)} ${unitOf(plan.subject)}`;
  if (!stream.hasPassed(frames)) return incomplete(`the time ran out after ${reached}`);
  return { status: "pass", message: `It no longer goes wrong: ${reached} were streamed.` };
}

/** The token does not say where the counters are, so that it still works once the user has changed them. */
async function playAgain(budget: OverflowBudget, plan: TrafficPlan, stored: AgedScenario): Promise<Result> {
  const resultOf = ({ scenario, wrong, isLost }: AgedOutcome): Result => {
    if (wrong) return findingOf({ plan, scenario, wrong }, budget.context);
    if (isLost) return incomplete("the ring now goes wrong on the way there");
    return { status: "pass", message: `It no longer goes wrong at ${describeSize(plan.subject, plan.size)}.` };
  };
  if (stored.moved === 0n) return resultOf(await new AgedPlayer(budget, plan).play(stored));
  const mover = await CounterMover.of(budget.finder, plan);
  if (!mover) return incomplete("the ring now goes wrong at its start");
  const crossings = new Crossings(budget, mover);
  const result = await crossings.upTo(stored.moved);
  const hasMovedNothing = mover.survey.counters.length === 0 && (await mover.leftBehind(stored.moved));
  if (result.kind === "untrusted" || hasMovedNothing) {
    return incomplete("its counters can no longer be moved, so check the ring without the token");
  }
  return resultOf(result.kind === "failed" ? result.outcome : await crossings.player.play(stored));
}

/** Plays one stored run again. */
export async function replayOverflow(budget: OverflowBudget, record: Json): Promise<Result> {
  const { ring } = budget.context;
  const run = readRecord(RECORD_SHAPES.overflow, record, ring);
  const style = { ...run.style, uses: run.style.uses.filter((use) => canMake(ring, use)) };
  // A ring that has been mended may refuse the large capacity, even when it is only asked what it holds.
  const isLarge = budget.context.replay?.clause === "overflow.capacity";
  const plan = new TrafficPlan(ring, isLarge ? movingSizes(ring, "quick")[0] : run.size, style);
  if (!plan.canMoveData || ("scenario" in run && !run.scenario.calls.every((op) => canMake(ring, op)))) {
    return incomplete("the ring no longer has the calls that it was made of");
  }
  const again = (): Promise<Result> => {
    if ("stream" in run) return streamAgain(budget, plan, run.stream);
    return isLarge ? tryLargeCapacity(budget, style, run.scenario) : playAgain(budget, plan, run.scenario);
  };
  return inTime(again(), incomplete("the time ran out"));
}
