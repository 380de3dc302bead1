import { distinct } from "../../core/sizes.js";
import { counted, grouped, listed } from "../../spec/phrases.js";
import type { RingSetting } from "./ring/target.js";
import type { RacingScenario } from "./scenarios/script.js";
import type { ScheduleSearchResult } from "./search.js";

type Results = Map<RacingScenario, ScheduleSearchResult & { readonly held: number }>;

function schedulesIn(results: Results): number {
  return [...results.values()].reduce((sum, { schedules }) => sum + schedules, 0);
}

/** `capacities 1 and 2; up to 3 threads; up to 3 calls a thread` */
function extentOf(results: Results): string {
  const capacities = distinct([...results.values()].map(({ held }) => held));
  const threads = [...results.keys()].map((scenario) => scenario.threads);
  return [
    `${capacities.length > 1 ? "capacities" : "capacity"} ${listed(capacities.map(grouped))}`,
    `up to ${Math.max(...threads.map(({ length }) => length))} threads`,
    `up to ${counted(Math.max(...threads.flat().map(({ length }) => length)), "call")} a thread`,
  ].join("; ");
}

/** How much has been searched, and how much only sampled. */
export class SearchTotals {
  /** How many scenarios there are. */
  planned = 0;
  /** How many more there would be, if the ring could be made small. */
  leftOut = 0;
  readonly #searched: Results = new Map();
  readonly #sampled: Results = new Map();

  get done(): number {
    return this.#searched.size + this.#sampled.size;
  }

  addSearched(scenario: RacingScenario, { contract }: RingSetting, result: ScheduleSearchResult): void {
    const before = this.#searched.get(scenario);
    if (before && (result.switches ?? Infinity) < (before.switches ?? Infinity)) return;
    this.#searched.set(scenario, { ...result, held: contract.empty.capacity });
  }

  addSampled(scenario: RacingScenario, { contract }: RingSetting, result: ScheduleSearchResult): void {
    this.#sampled.set(scenario, { ...result, held: contract.empty.capacity });
  }

  figures(): Record<"scenarios" | "schedules" | "bounded" | "sampledScenarios" | "sampledSchedules", number> {
    return {
      scenarios: this.#searched.size,
      schedules: schedulesIn(this.#searched),
      bounded: this.#limits().length,
      sampledScenarios: this.#sampled.size,
      sampledSchedules: schedulesIn(this.#sampled),
    };
  }

  /** `120 of 400 scenarios` */
  progress(): string {
    return `${grouped(this.done)} of ${counted(this.planned, "scenario")}`;
  }

  /** `5,000 schedules: all of 400 small scenarios, and a sample of 8 larger ones` */
  summary(): string {
    const { scenarios, schedules, bounded, sampledScenarios, sampledSchedules } = this.figures();
    const larger = bounded + sampledScenarios;
    const some = larger > 0 ? `, and some of ${counted(larger, "larger one")}` : "";
    return `${counted(schedules + sampledSchedules, "schedule")}: all of ${counted(scenarios - bounded, "small scenario")}${some}`;
  }

  /** What a pass has to say for itself. */
  statement(delays: number): string {
    const amountOf = (results: Results, kind: string): string =>
      `${counted(schedulesIn(results), "schedule")} of ${counted(results.size, kind)}: ${extentOf(results)}`;
    const limits = this.#limits();
    const aged = [...this.#searched.keys()].filter((scenario) => scenario.aged).length;
    const switches = counted(Math.min(...limits), "thread switch", "thread switches");
    const exception = `, but for ${counted(limits.length, "large scenario")}, which were searched to a depth of at least ${switches}`;
    const searched = (): string =>
      `${amountOf(this.#searched, "scenario")}; up to ${counted(delays, "early time-out")} a schedule. ` +
      `That is every schedule that can differ${limits.length > 0 ? exception : ""}.`;
    return [
      ...(this.#searched.size > 0 ? [searched()] : []),
      ...(this.leftOut > 0
        ? [`The ring is large, so ${counted(this.leftOut, "costly scenario")} had to be left out.`]
        : []),
      ...(aged > 0 ? [`${counted(aged, "scenario")} began just short of a counter's limit.`] : []),
      ...(this.#sampled.size > 0 ? [`Sampled at random, ${amountOf(this.#sampled, "long scenario")}.`] : []),
    ].join(" ");
  }

  #limits(): number[] {
    return [...this.#searched.values()].flatMap(({ switches }) => switches ?? []);
  }
}
