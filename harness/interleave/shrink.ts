import { sizeOfScenario } from "../../core/scenario.js";
import { Shrinker } from "../../core/shrink.js";
import { distinct } from "../../core/sizes.js";
import { Random } from "../../spec/random.js";
import type { BudgetedSearch } from "./budget.js";
import type { Race } from "./engine/happens-before.js";
import type { Task } from "./engine/task.js";
import type { RunProblem } from "./judge.js";
import type { ScenarioGroup } from "./scenarios/plan.js";
import { isLong } from "./scenarios/random.js";
import { hasLongChunk, isPlayable, type RacingScenario } from "./scenarios/script.js";
import type { Counterexample, ProblemFilter, ScheduleSearcher } from "./search.js";
import { SameOrder } from "./strategies/same-order.js";

/** The work that goes into each scenario that is tried, and in all into finding a wrong result to show with a race. */
const WORK = { perScenario: 20_000, perHarmless: 4000, forHarm: 60_000, inAll: 1_500_000 };
/** A long chunk takes far more time than its work shows. */
const MOST_TRIES = { withLongChunks: 120, otherwise: 2000 };
/** How many random schedules a long scenario gets, if the order of the larger one does not show the fault. */
const SAMPLES = 3;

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

/** The calls that follow a fault are the likeliest to have no part in it. */
function* withoutLastCalls(scenario: RacingScenario): Iterable<RacingScenario> {
  const { threads } = scenario;
  for (const [thread, own] of threads.entries()) {
    for (const length of distinct([Math.ceil(own.length / 2), own.length - 1], 1, own.length - 1))
      yield { ...scenario, threads: threads.with(thread, own.slice(0, length)) };
  }
}

function* failureIn(
  searcher: ScheduleSearcher,
  scenario: RacingScenario,
  larger: Counterexample,
  wanted: ProblemFilter,
): Task<Counterexample | undefined> {
  const { found } = yield* searcher.run(
    scenario,
    new SameOrder(scenario, larger.scenario, larger.problem.state),
    wanted,
  );
  if (found) return found;
  const search = isLong(scenario)
    ? searcher.sample(scenario, SAMPLES, new Random(searcher.work), wanted)
    : searcher.search(scenario, WORK.perScenario, wanted);
  return (yield* search).found;
}

/**
 * Leaves out calls and frames for as long as the ring still fails, and then finds the schedule with the fewest switches.
 * @param onSmaller Is told of each smaller failure, since the time may be up before the smallest is found.
 */
export function* shrink(
  first: Counterexample,
  search: BudgetedSearch,
  onSmaller: (failure: Counterexample) => void,
): Task<void> {
  const wanted: ProblemFilter = (problem) => isAsTelling(problem, first.problem);
  const { ring } = first.searcher.instance;
  const searchers = new Map<string, ScheduleSearcher>();
  const tries = MOST_TRIES[hasLongChunk(first.scenario) ? "withLongChunks" : "otherwise"];
  const shrinker = new Shrinker(ring, first.scenario, {
    mostTries: () => ([...searchers.values()].reduce((sum, { work }) => sum + work, 0) < WORK.inAll ? tries : 0),
    // The small scenarios are searched smallest ring first.
    keepsSize: !isLong(first.scenario),
    more: withoutLastCalls,
    isValid: (scenario) => isPlayable(ring, scenario),
  });
  let smallest = first;
  for (const scenario of shrinker.candidates()) {
    const size = JSON.stringify(sizeOfScenario(scenario));
    if (!searchers.has(size)) searchers.set(size, search.searcherFor(scenario));
    const found = yield* failureIn(searchers.get(size) as ScheduleSearcher, scenario, smallest, wanted);
    if (!found) continue;
    shrinker.accept(scenario);
    onSmaller((smallest = found));
  }
  const { scenario } = smallest;
  const { found } = yield* search.searcherFor(scenario).fewestSwitchesFirst(scenario, 5 * WORK.perScenario, wanted);
  if (found) onSmaller(found);
}

/** A race is best explained by a wrong result that comes of it, so this looks a little further for one. */
export function* findHarm(
  first: Counterexample,
  groups: readonly ScenarioGroup[],
  search: BudgetedSearch,
): Task<Counterexample> {
  if (first.problem.kind !== "race" || showsHarm(first.problem)) return first;
  let left = WORK.forHarm;
  for (const group of groups.filter(([scenario]) => !isLong(scenario))) {
    const searcher = search.searcherFor(group[0]);
    for (const scenario of group) {
      const { found } = yield* searcher.search(scenario, WORK.perHarmless, showsHarm, 1);
      if (found || searcher.work > left) return found ?? first;
    }
    left -= searcher.work;
  }
  return first;
}
