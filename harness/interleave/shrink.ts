import type { Race } from "./engine/happens-before.js";
import type { Task } from "./engine/task.js";
import type { RunProblem } from "./judge.js";
import { call, type RingCall } from "./ring/calls.js";
import type { Group } from "./scenarios/plan.js";
import type { Scenario } from "./scenarios/scenario.js";
import type { Counterexample, Wanted } from "./search.js";
import type { Survey } from "./survey.js";

/** The work that goes into each scenario that is tried, and in all into finding a wrong result to show with a race. */
const WORK = { perScenario: 20_000, perHarmless: 4000, forHarm: 60_000 };

function showsHarm(problem: RunProblem): boolean {
  return "violation" in problem && problem.violation !== undefined;
}

function isBetweenRacingCalls({ earlier, later }: Race): boolean {
  return !earlier.step.call.runsAlone && !later.step.call.runsAlone;
}

/** Whether a smaller run still shows what made the first worth showing. */
function isAsTelling(problem: RunProblem, first: RunProblem): boolean {
  if (first.kind !== "race" || problem.kind !== "race") return first.kind !== "race" && problem.kind !== "race";
  return showsHarm(first)
    ? showsHarm(problem)
    : isBetweenRacingCalls(problem.race) || !isBetweenRacingCalls(first.race);
}

function smallerCalls({ name, size }: RingCall): RingCall[] {
  const sizes = new Set([1, Math.ceil(size / 2), Math.floor(size * 0.9)]);
  return [...sizes].filter((smaller) => smaller >= 1 && smaller < size).map((smaller) => call(name, smaller));
}

/** A list with one item left out, or replaced by a smaller one. */
function* smallerLists<T>(items: readonly T[], smaller: (item: T) => T[]): Generator<T[]> {
  for (let index = items.length; index-- > 0; ) yield items.filter((_, other) => other !== index);
  for (const [index, item] of items.entries()) {
    for (const replacement of smaller(item)) yield items.map((old, other) => (other === index ? replacement : old));
  }
}

function* smallerScenarios(scenario: Scenario): Generator<Scenario> {
  const { setup, calls } = scenario;
  for (let dropped = setup.length; dropped > 1; dropped--) yield { ...scenario, setup: setup.slice(dropped) };
  for (const [thread, own] of calls.entries()) {
    for (const fewer of smallerLists(own, smallerCalls)) {
      const smaller = calls.map((old, other) => (other === thread ? fewer : old));
      if (smaller.some(({ length }) => length > 0)) yield { ...scenario, calls: smaller };
    }
  }
  for (const shorter of smallerLists(setup, ([thread, made]) =>
    smallerCalls(made).map((less) => [thread, less] as const),
  )) {
    yield { ...scenario, setup: shorter };
  }
}

function* shrinkOnce({ searcher, scenario: large }: Counterexample, wanted: Wanted): Task<Counterexample | undefined> {
  for (const scenario of smallerScenarios(large)) {
    const { problem } = yield* searcher.search(scenario, WORK.perScenario, wanted);
    if (problem) return { searcher, scenario, problem };
  }
  return undefined;
}

/**
 * Leaves out calls and frames for as long as the ring still fails, and then finds the schedule with the fewest switches.
 * @param onSmaller Is told of each smaller failure, since the time may be up before the smallest is found.
 */
export function* shrink(
  failure: Counterexample,
  survey: Survey,
  onSmaller: (failure: Counterexample) => void,
): Task<void> {
  const wanted: Wanted = (problem) => isAsTelling(problem, failure.problem);
  let smallest = { ...failure, searcher: survey.searcherFor(failure.scenario.size) };
  for (let next: Counterexample | undefined = smallest; next; next = yield* shrinkOnce(next, wanted))
    onSmaller((smallest = next));
  const { searcher, scenario } = smallest;
  const { problem } = yield* searcher.fewestSwitchesFirst(scenario, 5 * WORK.perScenario, wanted);
  if (problem) onSmaller({ searcher, scenario, problem });
}

/** A race is best explained by a wrong result that comes of it, so this looks a little further for one. */
export function* findHarm(failure: Counterexample, groups: readonly Group[], survey: Survey): Task<Counterexample> {
  if (failure.problem.kind !== "race" || showsHarm(failure.problem)) return failure;
  let left = WORK.forHarm;
  for (const group of groups) {
    const searcher = survey.searcherFor(group[0].size);
    for (const scenario of group) {
      const { problem } = yield* searcher.search(scenario, WORK.perHarmless, showsHarm, 1);
      if (problem) return { searcher, scenario, problem };
      if (searcher.work > left) return failure;
    }
    left -= searcher.work;
  }
  return failure;
}
