import type { RingResult, UncheckedFunction } from "../spec/results.js";

/** What stands for an unknown function where a format wants a rule's id. It is no clause, and cannot be waived. */
export const UNCHECKED_ID = "not-checked";
export const UNCHECKED_ADVICE =
  "The ring is not verified while a side has such a function. Give it the contract's name, or leave it out of the side.";

/** `consumer.peekLats`, or the bare name where both sides have it. */
export function uncheckedName({ name, side }: UncheckedFunction): string {
  return side === "both" ? name : `${side}.${name}`;
}

export function uncheckedMessage(unchecked: UncheckedFunction): string {
  const { side, reason, nearest } = unchecked;
  const why = {
    unknown: `ringkit does not know it. The nearest call that it knows is ${nearest}.`,
    "other-side": `ringkit knows that call only on the ${side === "producer" ? "consumer" : "producer"}.`,
    "no-meaning": "the contract gives that call no meaning on a ring with these traits and calls.",
  }[reason];
  return `${uncheckedName(unchecked)} was not checked: ${why}`;
}

export function uncheckedOf(rings: readonly RingResult[]): [RingResult, UncheckedFunction][] {
  return rings.flatMap((ring) => (ring.notChecked ?? []).map((each): [RingResult, UncheckedFunction] => [ring, each]));
}
