import type { StressPlan } from "../../core/replay/stress.js";
import { threadNames } from "../../core/scenario.js";
import { describeSize } from "../../core/trace.js";
import type { CallSpec } from "../../spec/call-spec.js";
import { mayBlock } from "../../spec/offered.js";
import type { Subject } from "../../spec/subject.js";

/** Whether items may go missing in a round, so that no count says what is queued. */
export function hasGaps({ laps, flushEvery, clears }: StressPlan): boolean {
  return Boolean(laps || flushEvery || clears);
}

/** Whether the contract has a call wait on this ring. Any other put or take may wait there, or refuse. */
export function mustBlock(ring: Subject, call: CallSpec): boolean {
  return mayBlock(ring, call) && call.isBasic === true && (call.carrier === "array" || call.carrier === "value");
}

export function blocks({ whenFull, whenShort }: Subject): boolean {
  return whenFull === "block" || whenShort === "block";
}

/** A thread's name, to start a sentence: `The producer`, `Producer 2`. */
export function threadTitle(plan: StressPlan, thread: number): string {
  const name = threadNames(plan)[thread];
  return name.includes(" ") ? name[0].toUpperCase() + name.slice(1) : `The ${name}`;
}

/** Such as `pattern "tiny", capacity 2, 3 producers, with jitter`. */
export function describePlan(ring: Subject, plan: StressPlan): string {
  const counters = plan.limit ? `, counters moved to just short of ${plan.limit}` : "";
  return `pattern "${plan.pattern}", ${describeSize(ring, plan)}${counters}${plan.jitter ? ", with jitter" : ""}`;
}
