import type { Fault } from "../../spec/fault.js";

export const SIGNED = "A signed counter makes `%` negative";
export const UNDIVIDED = "The capacity does not divide the counter's range";
export const CUT = "A position is cut to 32 bits";
export const COMPARED = "Counters are compared as if they never wrapped";

export function overflowFault(kind: string, only?: string): Fault {
  return { kind, only, stage: "overflow", clause: "overflow.counters" };
}
