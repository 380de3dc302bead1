import { distance } from "fastest-levenshtein";
import type { Carrier, Effect } from "../../spec/call-spec.js";
import { ALL_CALLS } from "../../spec/calls.js";
import { callsOfSide, meaninglessCalls, ROLES } from "../../spec/offered.js";
import type { UncheckedFunction } from "../../spec/results.js";
import type { OpenRing, Subject } from "../../spec/subject.js";
import { type PublicMember, publicMembers } from "./public-members.js";

/** What the language, or Node's way of printing, calls by itself. */
const PROTOCOL = ["toString", "toLocaleString", "valueOf", "toJSON", "inspect"];
const ITERATORS: readonly symbol[] = [Symbol.iterator, Symbol.asyncIterator];

const [PRODUCER_CALLS, CONSUMER_CALLS] = ROLES.map((side) => callsOfSide(side).map(({ name }): string => name));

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

/** A side's functions and iterators, and those getters that have a call's name. Others only describe it, as `channels` does. */
function membersOf(side: object): PublicMember[] {
  const calls = [...PRODUCER_CALLS, ...CONSUMER_CALLS];
  return publicMembers(side).filter(({ key, name, isGetter }) => {
    if (typeof key === "symbol") return ITERATORS.includes(key);
    if (!isGetter) return !PROTOCOL.includes(name);
    return calls.includes(name) ? !givesFunction(side, name) : SYNONYMS.some(([names]) => names.test(name));
  });
}

/** A getter that gives a function serves as the call of its name. */
function givesFunction(side: object, name: string): boolean {
  try {
    return typeof Reflect.get(side, name) === "function";
  } catch {
    return false;
  }
}

/** One object may serve as both sides, so a call of the other side counts as checked where it is the same code. */
function unknownOn(
  own: readonly PublicMember[],
  known: readonly string[],
  other: readonly PublicMember[],
  knownToOther: readonly string[],
): string[] {
  const isChecked = ({ name, code }: PublicMember): boolean =>
    known.includes(name) ||
    (knownToOther.includes(name) && other.some((its) => its.name === name && its.code === code));
  return own.filter((member) => member.isGetter || !isChecked(member)).map(({ name }) => name);
}

/** What the two sides offer, and no stage will call. */
export function findUnknownFunctions(producer: object, consumer: object): UncheckedFunction[] {
  const [ofProducer, ofConsumer] = [membersOf(producer), membersOf(consumer)];
  const onProducer = unknownOn(ofProducer, PRODUCER_CALLS, ofConsumer, CONSUMER_CALLS);
  const onConsumer = unknownOn(ofConsumer, CONSUMER_CALLS, ofProducer, PRODUCER_CALLS);
  const getters = [...ofProducer, ...ofConsumer].filter(({ isGetter }) => isGetter).map(({ name }) => name);
  const calls = { producer: PRODUCER_CALLS, consumer: CONSUMER_CALLS, both: [...PRODUCER_CALLS, ...CONSUMER_CALLS] };
  return [...new Set([...onProducer, ...onConsumer])].map((name): UncheckedFunction => {
    const side = !onConsumer.includes(name) ? "producer" : !onProducer.includes(name) ? "consumer" : "both";
    if (getters.includes(name)) return { name, side, reason: "getter", nearest: nearestCall(name, calls.both) };
    if (calls.both.includes(name)) return { name, side, reason: "other-side", nearest: name };
    return { name, side, reason: "unknown", nearest: nearestCall(name, calls[side]) };
  });
}

/** The calls of the contract that the sides offer, and that no stage will make on a ring with these traits. */
function findMeaninglessCalls(ring: Subject): UncheckedFunction[] {
  return ROLES.flatMap((side) =>
    meaninglessCalls(ring, side).map(
      ({ name }): UncheckedFunction => ({ name, side, reason: "no-meaning", nearest: name }),
    ),
  );
}

/** All that a ring offers and no stage will call: what its sides show, and what its adapter lists. */
export function findUnchecked(ring: Subject, { producers, consumers }: OpenRing): UncheckedFunction[] {
  const seen = [...findUnknownFunctions(producers[0], consumers[0]), ...findMeaninglessCalls(ring)];
  const listed = (ring.unchecked ?? []).filter((name) => !seen.some((each) => each.name === name));
  return [
    ...seen,
    ...listed.map((name): UncheckedFunction => ({ name, side: "both", reason: "listed", nearest: name })),
  ];
}
