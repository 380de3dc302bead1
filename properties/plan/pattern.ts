import type { Plan } from "../../core/plan.js";
import type { Call } from "../../spec/calls.js";
import { layoutOf } from "../../spec/layouts.js";
import { type CallFilter, offeredCalls, ROLES } from "../../spec/offered.js";
import type { Subject } from "../../spec/subject.js";

/** A few calls that try one rule, on a ring that stands at some position with some frames queued. */
export interface CallPattern {
  readonly name: string;
  appliesTo(ring: Subject): boolean;
  /** Whether to play it with each basic way of moving data, and not only the plainest. */
  readonly withEveryPair?: true;
  /** Whether it wants several producers or consumers. */
  readonly hasSeveralSides?: true;
  /** Each is played from every state. `turn` differs from one state to the next. */
  readonly forms: readonly ((plan: Plan, turn: number) => unknown)[];
}

/** Either side has a call that matches one of these. */
export function having(...filters: CallFilter[]): (ring: Subject) => boolean {
  return (ring) => ROLES.some((side) => filters.some((filter) => offeredCalls(ring, side, filter).length > 0));
}

/** Whether the call is given an array of the caller's. */
export function takesArray(ring: Subject, { carrier, effect }: Call): boolean {
  const { hasChannels, hasLengths } = layoutOf(ring);
  return carrier === "array" || (carrier === "value" && effect === "put" && (hasChannels || hasLengths));
}
