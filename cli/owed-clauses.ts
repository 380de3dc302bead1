import { CLAUSES, type ClauseId } from "../spec/clauses.js";
import type { Check, StageName } from "../spec/results.js";
import type { RingSetup } from "./jobs/inspect.js";

/** The clauses that a stage owes a result on. With no set-up, no ring could be made, and any of them may apply. */
export function owedClauses(stage: StageName, setup: RingSetup | undefined): ClauseId[] {
  if (!setup) return CLAUSES.filter(({ stages }) => stages.includes(stage)).map(({ id }) => id);
  return setup.stages[stage].filter(({ unmet }) => !unmet).map(({ clause }) => clause);
}

export function stageApplies(stage: StageName, setup: RingSetup): boolean {
  return owedClauses(stage, setup).length > 0;
}

/** A check for each clause of a stage that applies to no set-up of the ring. */
export function inapplicableChecks(stage: StageName, setups: readonly RingSetup[]): Check[] {
  const owed = setups.flatMap((setup) => owedClauses(stage, setup));
  return (setups[0]?.stages[stage] ?? [])
    .filter(({ clause }) => !owed.includes(clause))
    .map(({ clause, unmet }) => ({
      stage,
      clause,
      status: "skipped",
      message: `It applies only to a ring that ${unmet}.`,
    }));
}
