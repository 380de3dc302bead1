import type { Subject } from "../../spec/subject.js";
import { type Op, offers } from "../calls.js";
import type { Plan } from "./plan.js";

/** A few calls that try one rule, on a ring that stands at some position with some frames queued. */
export interface Episode {
  readonly name: string;
  appliesTo(ring: Subject): boolean;
  /** Whether to play it with each way of moving data, and not only the plainest. */
  readonly inEveryStyle?: true;
  /** Whether it wants several producers or consumers. */
  readonly isCrowded?: true;
  /** Each is played from every state. `turn` differs from one state to the next. */
  readonly takes: readonly ((plan: Plan, turn: number) => unknown)[];
}

/** Either side has one of these calls. */
export function having(...ops: Op[]): (ring: Subject) => boolean {
  return (ring) => ops.some((op) => offers(ring, { op }) || offers(ring, { op, side: "producer" }));
}
