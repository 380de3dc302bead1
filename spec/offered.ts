import type { CallSpec, Role } from "./call-spec.js";
import { ALL_CALLS, CALLS, type Call, type CallName } from "./calls.js";
import type { Subject } from "./subject.js";

/** Some columns of the table, and the values that they must have. */
export type CallFilter = Partial<Omit<CallSpec, "name">>;

/** The carriers by which the driver can move whole frames or messages. */
const MOVABLE: readonly CallSpec["carrier"][] = ["array", "value", "slices", "view", "target", "records", "prepared"];

export const ROLES: readonly Role[] = ["producer", "consumer"];

/** The rows that a side may have. */
export function callsOfSide(side: Role): Call[] {
  return ALL_CALLS.filter((call) => call.side === side || call.side === "either");
}

function isUsable(ring: Subject, side: Role, call: Call): boolean {
  if (call.side === "adapter") return ring[call.name as "copyRing"] !== undefined;
  const partner = (call.follows ?? call.needs) as CallName | undefined;
  const hasPartner = partner === undefined || ROLES.some((role) => ring.offers[role].includes(partner));
  return ring.offers[side].includes(call.name) && hasPartner && (call.appliesTo?.(ring) ?? true);
}

/** A function of a ring that is worked out once. */
export function perRing<T>(compute: (ring: Subject) => T): (ring: Subject) => T {
  const known = new WeakMap<Subject, T>();
  return (ring) => known.get(ring) ?? (known.set(ring, compute(ring)).get(ring) as T);
}

const usableCalls = perRing((ring) => {
  const [producer, consumer] = ROLES.map((side) => new Set(ALL_CALLS.filter((call) => isUsable(ring, side, call))));
  return { producer, consumer };
});

/** Whether the ring has this call on that side, and it has a meaning there. */
export function offers(ring: Subject, side: Role, call: Call): boolean {
  return usableCalls(ring)[side].has(call);
}

/** The calls of one side of a ring that match a filter, the plainest first. */
export function offeredCalls(ring: Subject, side: Role, filter: CallFilter = {}): Call[] {
  const columns = Object.keys(filter) as (keyof CallFilter)[];
  return [...usableCalls(ring)[side]].filter(
    (call) => call.side !== "adapter" && columns.every((column) => call[column] === filter[column]),
  );
}

/** Whether the driver's `move` can make this call. */
export function isMovable(call: CallSpec): boolean {
  return call.effect !== "none" && MOVABLE.includes(call.carrier);
}

/** Every way for a side to move data as a queue does, the plainest first. */
export function transfersOf(ring: Subject, side: Role, filter: CallFilter = {}): Call[] {
  const effect = side === "producer" ? "put" : "take";
  return offeredCalls(ring, side, { effect, end: undefined, ...filter }).filter(isMovable);
}

/** Whether a call carries one frame or message, and takes no count. */
export function isSingle({ carrier }: CallSpec): boolean {
  return carrier === "value" || carrier === "view" || carrier === "target" || carrier === "sample";
}

/** The call that has to come just before this one, if any has. */
export function leaderOf({ follows }: CallSpec): Call | undefined {
  return follows === undefined ? undefined : CALLS[follows as CallName];
}

/** Whether a call waits, on this ring, when there is no room or no data for it. */
export function mayBlock(ring: Pick<Subject, "whenFull" | "whenShort">, { effect, isWhole }: CallSpec): boolean {
  return effect === "put" ? ring.whenFull === "block" && !isWhole : effect === "take" && ring.whenShort === "block";
}

/** The calls of the contract that a side has, but that have no meaning on this ring, and so are never made. */
export function meaninglessCalls(ring: Subject, side: Role): Call[] {
  const isForDelay = ({ isBasic, effect, gives }: Call): boolean =>
    isBasic || (effect === "none" && gives === "nothing");
  return ring.offers[side]
    .map((name) => CALLS[name])
    .filter((call) => !offers(ring, side, call) || (ring.delay && !isForDelay(call)));
}

/** Whether a call may go over all of a ring's storage, though it moves nothing and gives nothing. */
export function walksStorage({ effect, gives }: CallSpec): boolean {
  return effect === "none" && gives === "nothing";
}
