import type { Cursor } from "./cursor.js";

function refuse(): never {
  throw new Error("A ring's callback must not call the side that called it. Make that call after it has returned.");
}

/** Stands in for a side's cursor while a callback works in place, so that nothing can move the slots from under it. */
export const LENT: Cursor = { slot: 0, available: refuse, advance: refuse };
