/* Rings that cannot be made small. Watching a lap of one is slow, so they get only some of the scenarios that need a lap. */
import { opsOf, type ScenarioSize } from "../../../core/scenario.js";
import { evenSample } from "../../../core/sizes.js";
import { layoutOf } from "../../../spec/layouts.js";
import { callOf, countOf, type Op } from "../../../spec/op.js";
import type { Subject } from "../../../spec/subject.js";
import type { ScenarioGroup } from "./plan.js";
import type { RacingScenario } from "./script.js";

/** In samples. In a ring that holds no more than this, a lap is cheap enough. */
const LARGE = 20_000;
/** A scenario that moves no more than this is never left out. */
const LITTLE = 4096;
/** One that moves more than this always is: a call that long could not be told from an endless loop. */
const MOST = 1_100_000;

/** In frames. Judging calls that may take effect frame by frame costs the square of what is queued. */
const MOST_DIVISIBLE = 1100;

export function isLarge(ring: Subject, { capacity, channels = 1 }: ScenarioSize): boolean {
  return ring.holds(capacity) * channels > LARGE;
}

function isTooLongToJudge(ring: Subject, { calls, threads, producers = 1, consumers = 1 }: RacingScenario): boolean {
  const sum = (ops: readonly Op[], effect: string): number =>
    ops.reduce((total, op) => total + (callOf(op).effect === effect ? countOf(op) : 0), 0);
  const racing = threads.flat();
  const hasRivals = producers > 1 || (consumers > 1 && ring.threads !== "broadcast");
  const isDivisible =
    hasRivals ||
    ring.whenFull === "overwrite" ||
    racing.some((op) => callOf(op).effect === "discard" || callOf(op).end);
  const taken = sum(calls, "take") / (ring.threads === "broadcast" ? consumers : 1);
  return isDivisible && sum([...calls, ...racing], "put") - taken > MOST_DIVISIBLE;
}

function costOf(ring: Subject, scenario: RacingScenario): number {
  if (ring.holds(scenario.capacity) > MOST_DIVISIBLE && !layoutOf(ring).hasLengths && isTooLongToJudge(ring, scenario))
    return Infinity;
  if (!isLarge(ring, scenario)) return 0;
  const frames = opsOf(scenario).reduce((sum, op) => sum + countOf(op) + (op.length ?? 0), 0);
  return frames * (scenario.channels ?? 1);
}

export interface AffordableScenarios {
  readonly groups: ScenarioGroup[];
  readonly leftOut: number;
  /** Some were left out, and none that is kept gets as far as a full ring or the end of storage. */
  readonly lacksLap: boolean;
}

/** Keeps the scenarios that move little, and an even spread of the others that moves about `samples` in all. */
export function affordable(ring: Subject, all: readonly ScenarioGroup[], samples: number): AffordableScenarios {
  const cost = (scenario: RacingScenario): number => costOf(ring, scenario);
  const costly = all.flat().filter((scenario) => cost(scenario) > LITTLE);
  const possible = costly.filter((scenario) => cost(scenario) <= MOST);
  const kept = evenSample(possible, samples / possible.reduce((sum, scenario) => sum + cost(scenario), 0));
  const isKept = (scenario: RacingScenario): boolean => cost(scenario) <= LITTLE || kept.includes(scenario);
  const groups = all.map((group) => group.filter(isKept)).filter(({ length }) => length > 0);
  const leftOut = costly.length - kept.length;
  const isLap = ({ calls, capacity }: RacingScenario): boolean =>
    calls.reduce((sum, op) => sum + countOf(op) + (op.length ?? 0), 0) >= ring.holds(capacity);
  return { groups, leftOut, lacksLap: leftOut > 0 && !groups.flat().some(isLap) };
}
