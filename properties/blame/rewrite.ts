import type { Subject } from "../../spec/subject.js";
import { type Call, type Run, without } from "../calls.js";
import { Plan } from "../plan/plan.js";

/** Gives the calls that take the place of one, or nothing to keep it. `plan` holds the calls before it. */
export type Replacer = (call: Call, plan: Plan) => readonly Call[] | undefined;

/** A plan that holds the calls of a run, to go on from. */
export function planOf(ring: Subject, run: Run): Plan {
  const plan = new Plan(ring, without(run, "calls"));
  for (const call of run.calls) plan.add(call);
  return plan;
}

/** The run with some calls replaced, or nothing if none was. */
export function rewritten(ring: Subject, run: Run, replace: Replacer): Run | undefined {
  const plan = new Plan(ring, without(run, "calls"));
  let hasChanged = false;
  for (const call of run.calls) {
    const replacement = replace(call, plan);
    hasChanged ||= replacement !== undefined;
    plan.add(...(replacement ?? [call]));
  }
  return hasChanged ? plan.run : undefined;
}

/** The run from the last call of `op` on, in a new ring that is given what was queued then. */
export function restartedAt(ring: Subject, run: Run, op: Call["op"]): Run {
  const next = run.calls.findLastIndex((call) => call.op === op) + 1;
  const { oracle } = planOf(ring, { ...run, calls: run.calls.slice(0, next) });
  const plan = new Plan(ring, { ...without(run, "calls"), capacity: oracle.requested });
  return plan.write(oracle.backlog).add(...run.calls.slice(next)).run;
}
