import type { Role } from "../spec/call-spec.js";
import type { CallName } from "../spec/calls.js";
import { layoutOf } from "../spec/layouts.js";
import { isSingle, transfersOf } from "../spec/offered.js";
import type { Op } from "../spec/op.js";
import { longestMessage, type Subject } from "../spec/subject.js";
import type { CounterShift } from "./counters/shift.js";
import type { Scenario } from "./scenario.js";

/** A scenario whose threads race. A put or a take of its set-up is repeated until it has moved its count, or no more will go. */
export type RacingScenario = Scenario & {
  readonly threads: readonly (readonly Op[])[];
  /** The sides of this role attach while the others run. */
  readonly attachesLate?: Role;
  /** The ring begins with its counters as they are after `start` frames. */
  readonly aged?: Pick<CounterShift, "start" | "writes">;
};

/** The length of the messages that fill a ring. */
const FILLER_BYTES = 3;

/** The usual call that moves the most at once. */
function widestTransfer(ring: Subject, side: Role): CallName {
  const calls = transfersOf(ring, side, { isBasic: true });
  return (calls.find((call) => !isSingle(call)) ?? calls[0]).name;
}

/** An op that puts in up to `count` frames or short messages. Gets the real capacity. */
export function fillOf(ring: Subject, count: number, capacity: number): Op {
  const length = Math.min(FILLER_BYTES, ring.maxMessage ? longestMessage(ring, capacity) : 1);
  return { op: widestTransfer(ring, "producer"), count, ...(layoutOf(ring).hasLengths && { length }) };
}

export function drainOf(ring: Subject, count: number, by = 0): Op {
  return { op: widestTransfer(ring, "consumer"), count, ...(by > 0 && { by }) };
}
