import type { CallName } from "../../../spec/calls.js";
import type { Consumer, Producer } from "../../../spec/contract.js";

/** Some calls of the contract. A side gets those that can be its own. */
export type Calls = readonly CallName[];

/** A ring that is one object for both sides, with a method for each call. */
export interface TwoSided {
  room(): number;
  size(): number;
}

function bound(ring: object, calls: Calls): Record<string, unknown> {
  return Object.fromEntries(calls.map((call) => [call, Reflect.get(ring, call)?.bind(ring)]));
}

const PRODUCERS: Calls = ["push", "write", "writeSlices", "writeMessage", "flush"];
const SHARED: Calls = ["isEmpty", "isFull", "touch"];

export function producerOf(ring: TwoSided, calls: Calls): Producer {
  const own = calls.filter((call) => PRODUCERS.includes(call) || SHARED.includes(call));
  return { ...bound(ring, own), ...(calls.includes("available") && { available: () => ring.room() }) };
}

export function consumerOf(ring: TwoSided, calls: Calls): Consumer {
  const own = calls.filter((call) => !PRODUCERS.includes(call) && call !== "available");
  return { ...bound(ring, own), ...(calls.includes("available") && { available: () => ring.size() }) };
}
