import { distance } from "fastest-levenshtein";
import type { Carrier, Effect } from "../../spec/call-spec.js";
import { ALL_CALLS } from "../../spec/calls.js";
import { callsOfSide, meaninglessCalls, ROLES } from "../../spec/offered.js";
import type { UncheckedFunction } from "../../spec/results.js";
import type { Subject } from "../../spec/subject.js";

type Functions = Map<string, unknown>;

const PRIVATE_NAME = /^_|_$/;
/** What the language, or Node's way of printing, calls by itself. */
const PROTOCOL = ["constructor", "toString", "toLocaleString", "valueOf", "toJSON", "inspect"];

const [PRODUCER_CALLS, CONSUMER_CALLS] = ROLES.map((side) => callsOfSide(side).map(({ name }): string => name));

function ownFunction(owner: object, name: string): unknown {
  const { value } = Object.getOwnPropertyDescriptor(owner, name) ?? {};
  return typeof value === "function" ? value : undefined;
}

const sourceOf = (value: unknown): string => Function.prototype.toString.call(value);

/** The prototype of `Object`, `Array` or another built-in, or of an event emitter: no part of the ring. */
function isGeneralPurpose(prototype: object): boolean {
  const has = (name: string): boolean => ownFunction(prototype, name) !== undefined;
  if ((has("emit") && has("removeListener")) || (has("dispatchEvent") && has("removeEventListener"))) return true;
  return has("constructor") && sourceOf(prototype.constructor).endsWith("{ [native code] }");
}

/** A field that holds a type, such as `this.ArrayClass = Float32Array`. */
function isClass(value: unknown): boolean {
  return /^class\b|^function [A-Z]\w*\(\) \{ \[native code\] \}$/.test(sourceOf(value));
}

/** The public functions of a side, its own and inherited. No getter is run, and a nearer property hides a farther. */
function functionsOf(side: object): Functions {
  const members: Functions = new Map();
  for (let owner = side; owner !== null; owner = Object.getPrototypeOf(owner)) {
    if (owner !== side && isGeneralPurpose(owner)) continue;
    for (const name of Object.getOwnPropertyNames(owner)) {
      if (!members.has(name)) members.set(name, ownFunction(owner, name));
    }
  }
  return new Map(
    [...members].filter(
      ([name, value]) => value && !PRIVATE_NAME.test(name) && !PROTOCOL.includes(name) && !isClass(value),
    ),
  );
}

/** What other libraries call the plainest call with these columns. */
const SYNONYMS: readonly [names: RegExp, effect: Effect, carrier?: Carrier][] = [
  [/^(add|append|enq|enqueue|put|send)$/, "put", "value"],
  [/^(deq|dequeue|poll|receive|remove|shift|take)$/, "take", "value"],
  [/^(first|front|get)$/, "look", "value"],
  [/^(count|length|size)$/, "count"],
];

function synonymOf(name: string, calls: readonly string[]): string | undefined {
  const [, effect, carrier] = SYNONYMS.find(([names]) => names.test(name)) ?? [];
  return ALL_CALLS.find(
    (call) => calls.includes(call.name) && call.effect === effect && call.carrier === carrier && !call.end,
  )?.name;
}

/** A slip of the keys, or else a synonym, or else the longest call within the name, or else the least unlike. */
function nearestCall(name: string, calls: readonly string[]): string {
  const apart = (call: string): number => distance(name.toLowerCase(), call.toLowerCase());
  const [closest] = [...calls].sort((left, right) => apart(left) - apart(right));
  if (apart(closest) <= (name.length > 4 ? 2 : 0)) return closest;
  const within = calls.filter((call) => name.startsWith(call) || name.includes(call[0].toUpperCase() + call.slice(1)));
  const [longest] = within.sort((left, right) => right.length - left.length);
  return synonymOf(name, calls) ?? longest ?? closest;
}

/** One object may serve as both sides, so a call of the other side counts as checked where it is the same code. */
function unknownOn(
  own: Functions,
  known: readonly string[],
  other: Functions,
  knownToOther: readonly string[],
): string[] {
  const isCheckedOnOther = (name: string): boolean =>
    knownToOther.includes(name) && other.has(name) && sourceOf(other.get(name)) === sourceOf(own.get(name));
  return [...own.keys()].filter((name) => !known.includes(name) && !isCheckedOnOther(name));
}

/** The functions that the two sides offer, and that no stage will call. */
export function findUnknownFunctions(producer: object, consumer: object): UncheckedFunction[] {
  const [ofProducer, ofConsumer] = [functionsOf(producer), functionsOf(consumer)];
  const onProducer = unknownOn(ofProducer, PRODUCER_CALLS, ofConsumer, CONSUMER_CALLS);
  const onConsumer = unknownOn(ofConsumer, CONSUMER_CALLS, ofProducer, PRODUCER_CALLS);
  const calls = { producer: PRODUCER_CALLS, consumer: CONSUMER_CALLS, both: [...PRODUCER_CALLS, ...CONSUMER_CALLS] };
  return [...new Set([...onProducer, ...onConsumer])].map((name): UncheckedFunction => {
    const side = !onConsumer.includes(name) ? "producer" : !onProducer.includes(name) ? "consumer" : "both";
    if (calls.both.includes(name)) return { name, side, reason: "other-side", nearest: name };
    return { name, side, reason: "unknown", nearest: nearestCall(name, calls[side]) };
  });
}

/** The calls of the contract that the sides offer, and that no stage will make on a ring with these traits. */
export function findMeaninglessCalls(ring: Subject): UncheckedFunction[] {
  return ROLES.flatMap((side) =>
    meaninglessCalls(ring, side).map(
      ({ name }): UncheckedFunction => ({ name, side, reason: "no-meaning", nearest: name }),
    ),
  );
}
