import type { Scenario } from "../../core/scenario.js";
import type { ClauseId } from "../../spec/clauses.js";
import type { FailedRun } from "../playback.js";
import type { Runner } from "../runner.js";
import { type Feature, featuresOf } from "./features.js";
import { planOf } from "./rewrite.js";

/** A failure, and the clause that names its cause. */
export interface Blame {
  readonly clause: ClauseId;
  /** Without the features that were suspected and cleared. */
  readonly failure: FailedRun;
  /** The feature that it needs. There is none if plain writes and reads show it. */
  readonly cause?: Feature;
}

/** Breaking these leaves the queue as it should be, so that a run can go on without checking them. */
export const HARMLESS: readonly ClauseId[] = [
  "read.bounds",
  "source.untouched",
  "slices.all",
  "message.fits",
  "delay.starts-silent",
];

/** What these say of a call is true whatever led to it. */
const SELF_EVIDENT: readonly ClauseId[] = ["call.returns", "call.no-throw", "call.result", "wait.wakes"];

/** Finds the cause of a failure by experiment, so that one fault is reported under one clause however it shows. */
export class Blamer {
  readonly features: readonly Feature[];
  /** Features that are known to be broken, and are left out of every run from then on. */
  readonly banned = new Set<Feature>();

  constructor(private readonly runner: Runner) {
    this.features = featuresOf(runner.ring);
  }

  /** The run without these features, or by default the banned ones. */
  stripped(scenario: Scenario, features: ReadonlySet<Feature> = this.banned): Scenario {
    if (features.size === 0) return scenario;
    return this.features.reduce(
      (rest, feature) => (features.has(feature) && feature.plainer(rest)[0]) || rest,
      scenario,
    );
  }

  async blame(found: FailedRun): Promise<Blame> {
    let failure = found;
    const cleared = new Set<Feature>();
    for (const feature of this.features) {
      const { clause } = failure.departure;
      // An empty ring that refuses a message may be the doing of a flush or a clear.
      if (!failure.session || (HARMLESS.includes(clause) && clause !== "message.fits")) break;
      cleared.add(feature);
      const plainer = feature.plainer(failure.scenario);
      if (plainer.length === 0) continue;
      const again = await this.#firstFailing(plainer, cleared);
      if (!again) return { clause: clauseOf(feature, failure), failure, cause: feature };
      failure = again;
    }
    return { clause: failure.departure.clause, failure };
  }

  /** A ring may be wrong inside before any call shows it, so each run is also read out, and filled and read out. */
  async #firstFailing(scenarios: readonly Scenario[], cleared: ReadonlySet<Feature>): Promise<FailedRun | undefined> {
    const { ring } = this.runner;
    const audits = scenarios.flatMap((scenario) => [
      planOf(ring, scenario).drain().scenario,
      planOf(ring, scenario).fill().write(1).drain().scenario,
    ]);
    const stripped = audits.map((scenario) => this.stripped(scenario, new Set([...cleared, ...this.#bannedAtOnce()])));
    return (await this.runner.firstFailing(stripped))?.failure;
  }

  /** The banned features, but for those that stand in for others: a failure of theirs explains the others' too. */
  #bannedAtOnce(): Feature[] {
    return [...this.banned].filter(
      ({ clauses }) => !this.features.some(({ restsOn }) => restsOn?.includes(clauses[0])),
    );
  }
}

function clauseOf(feature: Feature, failure: FailedRun): ClauseId {
  const { clause } = failure.departure;
  if (SELF_EVIDENT.includes(clause) || "thrown" in failure.departure) return clause;
  return feature.choose?.(failure) ?? (feature.clauses.includes(clause) ? clause : feature.clauses[0]);
}
