import { ARRAY_TYPES, type ElementType, isBigElement, type NumericElement } from "../../spec/elements.js";
import { type Lab, type Making, resultOf, type Side, type Specimen } from "./lab.js";
import { membersOf, nominate, type Operation } from "./names.js";

/** One of the ring's calls, as source text for given arguments. */
export type Verb = (...args: string[]) => string;

/** How a call moves data: one element; many, in or into an array; or, for a read, as an array of a given length. */
export interface Move {
  readonly verb: Verb;
  readonly form: "one" | "array" | "count";
}

/** A ring, as far as it is understood: how it is made, what it carries, and a way in and a way out. */
export interface Queue {
  readonly lab: Lab;
  readonly making: Making;
  readonly element: ElementType;
  readonly put: Move;
  readonly take: Move;
}

/** Values that a type holds and the types after it do not, so the first to carry its own is the ring's. */
const TELLTALES: readonly [ElementType, readonly unknown[]][] = [
  ["any", [{}, "text", {}]],
  ["float64", [0.1, 0.2, -0.3]],
  ["float32", [0.5, 2 ** 100, -1.25]],
  ["int32", [1, 2 ** 31 - 1, -(2 ** 31)]],
  ["uint32", [1, 2 ** 32 - 1, 2]],
  ["int16", [1, 2 ** 15 - 1, -(2 ** 15)]],
  ["uint16", [1, 2 ** 16 - 1, 2]],
  ["int8", [1, 127, -128]],
  ["uint8", [1, 255, 2]],
  ["bigint64", [1n, 2n, -3n]],
  ["biguint64", [1n, 2n ** 64n - 1n, 2n]],
];

/** The side's calls that may be this operation: its methods and properties, and exports that take it first. */
export function verbsFor(lab: Lab, side: unknown, operation: Operation): Verb[] {
  const members = nominate(operation, membersOf(side)).map((name): Verb => {
    const isMethod = typeof lab.attempt(() => Object(side)[name]) === "function";
    return (...args) => (isMethod ? `ring.${name}(${args.join(", ")})` : `ring.${name}`);
  });
  const functions = nominate(operation, Object.keys(lab.bindings)).map(
    (name): Verb =>
      (...args) =>
        `${name}(${["ring", ...args].join(", ")})`,
  );
  return [...members, ...functions];
}

export function arrayOf({ element }: Queue, values: readonly unknown[]): ArrayLike<unknown> {
  return Object.assign(new ARRAY_TYPES[element as NumericElement](values.length), values);
}

/** `count` small values that every element type holds, none of them 0. */
export function sequence({ element }: Queue, count: number, from = 0): unknown[] {
  return Array.from({ length: count }, (_, index) =>
    (isBigElement(element) ? BigInt : Number)(((from + index) % 127) + 1),
  );
}

/** Puts values in one at a time, and returns what each call gave. */
export function putEach(queue: Queue, ring: Specimen, values: readonly unknown[]): unknown[] {
  const { verb, form } = queue.put;
  return values.map((value) =>
    resultOf(() => ring.run("producer", verb("value"), { value: form === "one" ? value : arrayOf(queue, [value]) })),
  );
}

/** Takes `count` values out one at a time, whether or not the ring has them. */
export function takeEach(queue: Queue, ring: Specimen, count: number): unknown[] {
  const { verb, form } = queue.take;
  const takeOne = (): unknown => {
    if (form === "one") return ring.run("consumer", verb());
    if (form === "count") return (ring.run("consumer", verb("1")) as ArrayLike<unknown>)[0];
    const target = arrayOf(queue, [isBigElement(queue.element) ? 0n : 0]);
    ring.run("consumer", verb("target"), { target });
    return target[0];
  };
  return Array.from({ length: count }, () => resultOf(takeOne));
}

export function same(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((value, index) => value === b[index]);
}

/** Runs an experiment on a fresh ring. */
export function onFresh<T>(
  queue: Pick<Queue, "lab" | "making">,
  capacity: number,
  experiment: (ring: Specimen) => T,
): T | undefined {
  return queue.lab.attempt(() => experiment(queue.lab.make(queue.making, capacity)));
}

export const USUAL_CAPACITY = 8;

/** Whether values of the queue's type come out as they went in, the oldest first. */
export function carries(queue: Queue): boolean {
  if (queue.element === "any" && (queue.put.form !== "one" || queue.take.form !== "one")) return false;
  const [, values] = TELLTALES.find(([element]) => element === queue.element) as (typeof TELLTALES)[number];
  return (
    onFresh(queue, USUAL_CAPACITY, (ring) => {
      // An array of one would prove nothing: a call for single elements turns it into its number.
      if (queue.put.form === "array")
        ring.run("producer", queue.put.verb("source"), { source: arrayOf(queue, values) });
      else putEach(queue, ring, values);
      return same(takeEach(queue, ring, values.length), values);
    }) === true
  );
}

/** Every way that a side may move data, single elements first. */
export function movesOf(lab: Lab, ring: Specimen, side: Side): Move[] {
  const forms = side === "producer" ? (["one", "array"] as const) : (["one", "array", "count"] as const);
  const verbs = verbsFor(lab, ring[side], side === "producer" ? "put" : "take");
  return forms.flatMap((form) => verbs.map((verb) => ({ verb, form })));
}

/** Tries a ring's calls until a pair of them behaves as a queue. */
export function findQueue(lab: Lab, making: Making): Queue | undefined {
  const ring = lab.attempt(() => lab.make(making, USUAL_CAPACITY));
  if (!ring) return undefined;
  const takes = movesOf(lab, ring, "consumer");
  const pairs = movesOf(lab, ring, "producer").flatMap((put) => takes.map((take) => ({ put, take })));
  return TELLTALES.flatMap(([element]) => pairs.map((pair): Queue => ({ lab, making, element, ...pair }))).find(
    carries,
  );
}
