import { Plan } from "../../core/plan.js";
import { type Scenario, sizeOfScenario } from "../../core/scenario.js";
import type { ClauseId } from "../../spec/clauses.js";
import { callOf, type Op, without } from "../../spec/op.js";
import type { Subject } from "../../spec/subject.js";

/** Gives the ops that take the place of one, or nothing to keep it. `plan` holds those before it. */
export type Replacer = (op: Op, plan: Plan) => readonly Op[] | undefined;

/** A plan that holds the calls of a scenario, to go on from. */
export function planOf(ring: Subject, scenario: Scenario): Plan {
  return new Plan(ring, sizeOfScenario(scenario)).add(...scenario.calls);
}

/** The scenario with some ops replaced, or nothing if none was. */
export function rewritten(ring: Subject, scenario: Scenario, replace: Replacer): Scenario | undefined {
  const plan = new Plan(ring, sizeOfScenario(scenario));
  let hasChanged = false;
  for (const given of scenario.calls) {
    if (given.swap) plan.swap();
    const op = given.swap ? without(given, "swap") : given;
    const replacement = replace(op, plan);
    hasChanged ||= replacement !== undefined;
    plan.add(...(replacement ?? [op]));
  }
  return hasChanged ? plan.scenario : undefined;
}

/** The scenario from the last call of a clause on, in a new ring that is given what was queued then. */
export function restartedAt(ring: Subject, scenario: Scenario, clause: ClauseId): Scenario {
  const next = scenario.calls.findLastIndex((op) => callOf(op).clause === clause) + 1;
  const { model } = planOf(ring, { ...scenario, calls: scenario.calls.slice(0, next) });
  const plan = new Plan(ring, { ...sizeOfScenario(scenario), capacity: model.requested });
  return plan.write(model.backlog).add(...scenario.calls.slice(next)).scenario;
}
