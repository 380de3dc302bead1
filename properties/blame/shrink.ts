import fc from "fast-check";
import { OutOfTime } from "../../core/guard.js";
import type { Scenario } from "../../core/scenario.js";
import { Shrinker } from "../../core/shrink.js";
import { isSmaller } from "../../core/smaller.js";
import type { Runner } from "../runner.js";
import type { Blame, Blamer } from "./blame.js";

/** Where a random scenario came from, for fast-check to make it again. */
export interface RandomOrigin {
  readonly arbitrary: fc.Arbitrary<Scenario>;
  readonly seed: number;
  readonly index: number;
}

const MOST_GENERATED = 300;
const MOST_TRIED = 6000;
const MOST_SAMPLES = 6_000_000;

/** fast-check shrinks what a call is aimed at, so a write of exactly the room stays so in a smaller ring. */
async function shrinkAims(
  { arbitrary, seed, index }: RandomOrigin,
  failsAlike: (scenario: Scenario) => Promise<boolean>,
): Promise<void> {
  let tries = 0;
  let stopped: unknown;
  const holds = async (scenario: Scenario): Promise<boolean> =>
    Boolean(stopped) ||
    tries++ >= MOST_GENERATED ||
    !(await failsAlike(scenario).catch((error) => void (stopped = error)));
  await fc.check(fc.asyncProperty(arbitrary, holds), { seed, path: String(index), numRuns: 1 });
  if (stopped) throw stopped;
}

/** Makes a failure as small as it will go, with the same clause and the same cause, or as the time allows. */
export async function shrink(runner: Runner, blamer: Blamer, first: Blame, origin?: RandomOrigin): Promise<Blame> {
  let best = first;
  const shrinker = new Shrinker(runner.ring, first.failure.scenario, {
    mostTries: ({ capacity, channels = 1 }) => Math.min(MOST_TRIED, MOST_SAMPLES / (capacity * channels)),
  });
  const failsAlike = async (scenario: Scenario): Promise<boolean> => {
    const failure = await runner.failureOf(scenario);
    const blame = failure && (await blamer.blame(failure));
    if (blame?.clause !== best.clause || blame.cause !== best.cause) return false;
    if (isSmaller(blame.failure.scenario, best.failure.scenario)) shrinker.accept((best = blame).failure.scenario);
    return true;
  };
  try {
    if (origin) await shrinkAims(origin, (scenario) => failsAlike(blamer.stripped(scenario)));
    for (const candidate of shrinker.candidates()) await failsAlike(candidate);
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
  }
  return best;
}
