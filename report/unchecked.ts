import type { RingResult, UncheckedFunction } from "../spec/results.js";

/** What stands for an unchecked function where a format wants a rule's id. It is no clause, and cannot be waived. */
export const UNCHECKED_ID = "not-checked";
export const UNCHECKED_ADVICE =
  "The ring is not verified while it has such a function. Offer it under the contract's name, or check it in another way and take it off the side and out of `unchecked`.";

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
    getter: `it is a getter, and a call is a function. The nearest call is ${nearest}.`,
    listed: "the adapter does not call it.",
  }[reason];
  // A later release may have stored another reason.
  return `${uncheckedName(unchecked)} was not checked: ${why ?? `${reason}.`}`;
}

export function uncheckedOf(rings: readonly RingResult[]): [RingResult, UncheckedFunction][] {
  return rings.flatMap((ring) => (ring.notChecked ?? []).map((each): [RingResult, UncheckedFunction] => [ring, each]));
}

/** Why no check was made on a ring, if none was. */
export function nothingChecked({ name, verdict, stages }: RingResult): string | undefined {
  if (verdict !== "skipped") return undefined;
  const reasons = stages.map(({ stage, summary }) => `${stage}: ${summary}`);
  return `Nothing was checked on ${name} (${reasons.join("; ")}).`;
}
