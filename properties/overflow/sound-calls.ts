import type { TrafficPlan } from "../../core/counters/traffic/plan.js";
import { advance } from "../../core/counters/traffic/steady.js";
import type { Op } from "../../spec/op.js";
import { Random } from "../../spec/random.js";
import type { OverflowBudget } from "./budget.js";
import { randomCalls } from "./crossing-calls.js";
import { type AgedOutcome, AgedPlayer } from "./player.js";

/** Short of 2^7, where the narrowest counter could be to blame. */
const FRAMES = 60;
const TRIES = 4;

async function firstFailure(budget: OverflowBudget, plan: TrafficPlan): Promise<AgedOutcome | undefined> {
  const end = Math.min(FRAMES, 2 ** 7 - plan.holds);
  for (let index = 0; index < TRIES; index++) {
    const outcome = await new AgedPlayer(budget, plan).record({ moved: 0n, streamed: 0, queued: 0 }, (traffic) =>
      plan.holds > FRAMES && index > 0
        ? advance(traffic, FRAMES)
        : randomCalls(traffic, new Random(index), { boundary: 0, end, staysFull: index % 2 === 1 }),
    );
    if (outcome.wrong || outcome.isLost) return outcome;
  }
  return undefined;
}

/**
 * Those of a plan's calls that work while the ring is new. One that is wrong from the start is the business of the
 * `properties` stage, and must neither be taken for an overflow nor keep the other calls from being tried.
 *
 * @returns The calls, or how the ring failed if it has no way to move data.
 */
export async function soundCalls(budget: OverflowBudget, plan: TrafficPlan): Promise<readonly Op[] | AgedOutcome> {
  const failure = await firstFailure(budget, plan);
  if (!failure) return plan.style.uses;
  const works = async (uses: readonly Op[]): Promise<boolean> => !(await firstFailure(budget, plan.with({ uses })));
  for (const pair of plan.puts.flatMap((put) =>
    plan.takes.map((take): Op[] => [{ op: put.name }, { op: take.name }]),
  )) {
    if (!(await works(pair))) continue;
    const sound: Op[] = [];
    for (const use of plan.style.uses) {
      if (pair.some(({ op }) => op === use.op) || (await works([...pair, use]))) sound.push(use);
    }
    return sound;
  }
  return failure;
}
