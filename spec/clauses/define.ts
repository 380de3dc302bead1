import type { CallName } from "../calls.js";
import { layoutOf } from "../layouts.js";
import type { StageName } from "../results.js";
import type { Subject } from "../subject.js";

/** Which rings a clause applies to. */
export interface Condition {
  /** Completes "applies to a ring that …". */
  readonly text: string;
  holdsFor(ring: Subject): boolean;
}

export interface Rule {
  /** Breaking a *must* fails the ring; breaking a *should* warns. */
  readonly level: "must" | "should";
  /** One sentence, without its capital and full stop. */
  readonly text: string;
  /** The stages that give a result for it on every ring that it applies to. Any stage may report it broken. */
  readonly stages: readonly StageName[];
  /** All of these must hold. */
  readonly when?: readonly Condition[];
}

export function condition(text: string, holdsFor: (ring: Subject) => boolean): Condition {
  return { text, holdsFor };
}

/** Either side has one of these calls. */
export function has(...calls: CallName[]): Condition {
  return condition(`has ${calls.map((call) => `\`${call}\``).join(" or ")}`, ({ offers }) =>
    [...offers.producer, ...offers.consumer].some((call) => calls.includes(call)),
  );
}

export const IS_QUEUE = condition("is a queue", (ring) => ring.delay === undefined);
export const CARRIES_ELEMENTS = condition(
  "queues elements or frames",
  (ring) => ring.delay === undefined && !layoutOf(ring).hasLengths,
);
export const CARRIES_MESSAGES = condition("carries messages", (ring) => layoutOf(ring).hasLengths);
export const CROSSES_THREADS = condition("crosses threads", (ring) => ring.threads !== "none");
