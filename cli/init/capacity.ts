import { onFresh, putEach, type Queue, same, sequence, takeEach, USUAL_CAPACITY } from "./moves.js";

/** What a ring kept of more than it could hold. */
export interface Overfilled {
  readonly holds: number;
  readonly overwrites: boolean;
}

/** The `holds` and `capacities` traits, as source text. */
export interface CapacityTraits {
  readonly holds?: string;
  readonly capacities?: string;
  /** The capacities at which the ring held something other than `holds` says. */
  readonly misfits: readonly number[];
}

/** Prime, so that what an overwriting ring keeps does not start as the input did. */
const TOO_MANY = 1201;
const TRIED = [1, 2, 3, 4, 5, 7, 8, 9, 10, 16, 31, 32, 64, 100];
const ROUNDED_UP = "2 ** Math.ceil(Math.log2(requested))";
const FORMULAS = [
  "requested",
  "requested - 1",
  ROUNDED_UP,
  `${ROUNDED_UP} - 1`,
  "2 ** Math.ceil(Math.log2(requested + 1)) - 1",
  "2 ** Math.ceil(Math.log2(requested + 1))",
  "requested + 1",
  ...[2, 4, 8, 16, 32, 64].flatMap((least) => [
    `Math.max(${least}, requested)`,
    `Math.max(${least}, ${ROUNDED_UP})`,
    `Math.max(${least}, ${ROUNDED_UP}) - 1`,
  ]),
];

/** Offers a ring far too much, and sees whether it kept the first or the last. Nothing if it grew, or did neither. */
export function overfill(queue: Queue, capacity: number): Overfilled | undefined {
  return onFresh(queue, capacity, (ring) => {
    const values = sequence(queue, TOO_MANY);
    putEach(queue, ring, values);
    const taken = takeEach(queue, ring, TOO_MANY);
    const first = taken.findIndex((value, index) => value !== values[index]);
    if (first > 0) return { holds: first, overwrites: false };
    const keepsLast = (count: number): boolean => same(taken.slice(0, count), values.slice(-count));
    const last = first < 0 ? undefined : values.map((_, index) => index + 1).findLast(keepsLast);
    return last === undefined ? undefined : { holds: last, overwrites: true };
  });
}

/** Whether the ring is bounded, by the capacity that it is given. */
export function heedsCapacity(queue: Queue): boolean {
  const [small, large] = [USUAL_CAPACITY, 128].map((capacity) => overfill(queue, capacity)?.holds);
  return small !== undefined && large !== undefined && large > small && large >= 127;
}

export function learnCapacity(queue: Queue): CapacityTraits {
  const accepted = TRIED.filter((capacity) => onFresh(queue, capacity, () => true));
  const held = accepted.map((capacity) => overfill(queue, capacity)?.holds ?? 0);
  const misfitsOf = (formula: string): number[] =>
    accepted.filter((requested, index) => queue.lab.evaluate(formula, { requested }) !== held[index]);
  const [best] = FORMULAS.toSorted((a, b) => misfitsOf(a).length - misfitsOf(b).length);
  const larger = [128, 441, 1024, 4096, 48000].filter((capacity) => onFresh(queue, capacity, () => true));
  return {
    holds: best === "requested" ? undefined : `(requested) => ${best}`,
    capacities: accepted.length < TRIED.length ? `[${[...accepted, ...larger].join(", ")}]` : undefined,
    misfits: misfitsOf(best),
  };
}
