import { overlap, type Range } from "./ranges.js";
import type { Signal } from "./waiters.js";

/** `read` and `write` are plain. The others are atomic, and `update` both loads and stores. */
export type Mode = "read" | "write" | "load" | "store" | "update";

export interface Access extends Range {
  readonly mode: Mode;
}

export function isAtomic({ mode }: Access): boolean {
  return mode !== "read" && mode !== "write";
}

export function isWrite({ mode }: Access): boolean {
  return mode !== "read" && mode !== "load";
}

/** Whether the order of two accesses can matter. */
export function conflict(one: Access, other: Access): boolean {
  return overlap(one, other) && (isWrite(one) || isWrite(other));
}

/**
 * ECMAScript guards each word's list of waiters with a critical section, which orders those who enter it just as atomic
 * accesses of one word would. So a use of the list counts as one, at an address that no buffer has.
 */
export function waiterListAccess(signal: Signal): Access {
  const mode = signal.kind === "notify" && signal.woken === 0 ? "load" : "update";
  return { mode, start: -signal.address - 2, end: -signal.address - 1 };
}
