import { basicPairs, type CallPair, otherTransfers, Plan } from "../../core/plan.js";
import type { Scenario, ScenarioSize } from "../../core/scenario.js";
import { evenSample } from "../../core/sizes.js";
import { layoutOf } from "../../spec/layouts.js";
import { isMovable, isSingle } from "../../spec/offered.js";
import type { Effort } from "../../spec/results.js";
import type { Subject } from "../../spec/subject.js";
import { leastHeld } from "./sizes.js";

/** A run that has not been worked out yet. */
export interface LazyScenario {
  readonly size: ScenarioSize;
  readonly pair?: CallPair;
  build(plan: Plan): unknown;
}

/** Runs that aim at one kind of fault, smallest first. They are the same for every seed. */
export interface Sweep {
  /** What they try, for the progress line. */
  readonly name: string;
  readonly scenarios: readonly LazyScenario[];
  /** None may be left out, however large the ring has to be. */
  readonly isWhole?: true;
}

/** Picks the figure for this effort. */
export function byEffort<T>(effort: Effort, quick: T, usual: T, thorough: T): T {
  return { quick, default: usual, thorough }[effort];
}

export function scenarioOf(ring: Subject, { size, pair, build }: LazyScenario): Scenario {
  const plan = new Plan(ring, size, pair);
  build(plan);
  return plan.scenario;
}

export function movesSingly({ put, take }: CallPair): boolean {
  return isSingle(put) || isSingle(take);
}

/** The basic pairs, and then each other call that moves whole frames, beside the plainest call of the other side. */
export function allPairs(ring: Subject): CallPair[] {
  const [plain] = basicPairs(ring);
  const others = otherTransfers(ring).filter(isMovable);
  return [...basicPairs(ring), ...others.map((call) => ({ ...plain, [call.effect]: call }))];
}

/** The pairs worth trying at a capacity: in a large ring, single frames only if there is no other way. */
export function pairsAt(ring: Subject, capacity: number): CallPair[] {
  const isSmall = capacity <= 16 || layoutOf(ring).hasLengths || ring.capacities !== undefined;
  return basicPairs(ring).filter((pair, index) => isSmall || index === 0 || !movesSingly(pair));
}

/** How much more a frame costs when it has a call to itself. */
const SINGLE_COST = 12;

/**
 * The sweeps are sized for a ring that can be made small. For one that cannot, this keeps an even spread of a sweep's
 * large scenarios, worth about `samples` of capacity in all.
 */
export function thinned(ring: Subject, scenarios: readonly LazyScenario[], samples: number): readonly LazyScenario[] {
  if (!ring.capacities && leastHeld(ring) <= 64) return scenarios;
  const costOf = ({ size, pair = basicPairs(ring)[0] }: LazyScenario): number =>
    ring.holds(size.capacity) *
    (size.channels ?? 1) *
    (!layoutOf(ring).hasLengths && movesSingly(pair) ? SINGLE_COST : 1);
  return evenSample(scenarios, samples / scenarios.reduce((sum, scenario) => sum + costOf(scenario), 0));
}
