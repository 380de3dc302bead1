import type { MemoryOrder } from "../instrument/observer.js";
import { overlap, type Range } from "./ranges.js";
import type { WaitListChange } from "./waiters.js";

/** `read` and `write` are plain. The others are atomic, and `update` both loads and stores. */
export type Mode = "read" | "write" | "load" | "store" | "update";

export interface Access extends Range {
  readonly mode: Mode;
  /** Only native code has one. Every atomic access of JavaScript is sequentially consistent. */
  readonly order?: MemoryOrder;
  /** With an order: what the word held afterwards. For a load, that is what it read. */
  readonly value?: bigint;
  /** With an order: what the word held before, when the step was recorded. */
  readonly replaced?: bigint;
  /** It is a store that continues no release sequence of its own thread. */
  readonly endsSequence?: boolean;
}

export function isAtomic({ mode }: Access): boolean {
  return mode !== "read" && mode !== "write";
}

export function isWrite({ mode }: Access): boolean {
  return mode !== "read" && mode !== "load";
}

export function isSameWord(one: Range, other: Range): boolean {
  return one.start === other.start && one.end === other.end;
}

/** Whether the order of two accesses can matter. */
export function conflict(one: Access, other: Access): boolean {
  return overlap(one, other) && (isWrite(one) || isWrite(other));
}

/** Whether two accesses race unless one happens before the other. Atomics of different sizes do. */
export function needsOrdering(one: Access, other: Access): boolean {
  return conflict(one, other) && !(isAtomic(one) && isAtomic(other) && isSameWord(one, other));
}

export function isRelaxed({ order }: Access): boolean {
  return order === "relaxed";
}

export function acquires({ order = "seq_cst" }: Access): boolean {
  return order !== "relaxed" && order !== "release";
}

export function releases({ order = "seq_cst" }: Access): boolean {
  return order !== "relaxed" && order !== "acquire";
}

/** A fence counts as a load of no bytes, so it conflicts with nothing. */
export function fenceAccess(order: MemoryOrder): Access {
  return { mode: "load", order, start: -1, end: -1 };
}

export function isFence({ start, end }: Access): boolean {
  return start === end;
}

/**
 * ECMAScript guards each word's list of waiters with a critical section, which orders those who enter it just as atomic
 * accesses of one word would. So a use of the list counts as one, at an address that no buffer has.
 */
export function waiterListAccess(change: WaitListChange): Access {
  const mode = change.kind === "notify" && change.woken === 0 ? "load" : "update";
  return { mode, start: -change.address - 2, end: -change.address - 1 };
}
