import { counted, grouped, listed } from "../../spec/phrases.js";
import type { Scenario } from "./scenarios/scenario.js";
import type { SearchResult } from "./search.js";

/** How much has been searched, and within which bounds. */
export class Tally {
  /** How many scenarios there are to search. */
  planned = 0;
  readonly #searched = new Map<Scenario, SearchResult>();
  readonly #capacities = new Set<number>();

  add(scenario: Scenario, capacity: number, result: SearchResult): void {
    const before = this.#searched.get(scenario);
    if (!before || (result.switches ?? Infinity) >= (before.switches ?? Infinity)) this.#searched.set(scenario, result);
    this.#capacities.add(capacity);
  }

  /** The furthest that a scenario has been searched, which it must have been. */
  resultOf(scenario: Scenario): SearchResult {
    return this.#searched.get(scenario) as SearchResult;
  }

  figures(): { scenarios: number; schedules: number; bounded: number } {
    const results = [...this.#searched.values()];
    return {
      scenarios: results.length,
      schedules: results.reduce((sum, { schedules }) => sum + schedules, 0),
      bounded: results.filter(({ switches }) => switches !== undefined).length,
    };
  }

  /** `120 of 400 scenarios` */
  progress(): string {
    return `${grouped(this.#searched.size)} of ${counted(this.planned, "scenario")}`;
  }

  /** `5,000 schedules of 400 scenarios` */
  amount(): string {
    const { scenarios, schedules } = this.figures();
    return `${counted(schedules, "schedule")} of ${counted(scenarios, "scenario")}`;
  }

  /** What a pass has to say for itself. */
  statement(delays: number): string {
    const scenarios = [...this.#searched.keys()];
    const capacities = [...this.#capacities].sort((one, other) => one - other);
    const threads = Math.max(...scenarios.map(({ calls }) => calls.length));
    const calls = Math.max(...scenarios.flatMap((scenario) => scenario.calls.map(({ length }) => length)));
    const limits = [...this.#searched.values()].flatMap(({ switches }) => switches ?? []);
    const bounds = [
      `${capacities.length > 1 ? "capacities" : "capacity"} ${listed(capacities.map(grouped))}`,
      `up to ${threads} threads`,
      `up to ${counted(calls, "call")} a thread`,
      `up to ${counted(delays, "early time-out")} a schedule`,
    ];
    const switches = counted(Math.min(...limits), "thread switch", "thread switches");
    const exception = `, but for ${counted(limits.length, "large scenario")}, which were searched to a depth of at least ${switches}`;
    return `${this.amount()}: ${bounds.join("; ")}. That is every schedule that can differ${limits.length > 0 ? exception : ""}.`;
  }
}
