import type { Header } from "./header.js";

/** One side's place in a ring: all that an index scheme has to supply. Everything counts frames. */
export interface Cursor {
  /** The slot of the next frame to write, or to read. */
  readonly slot: number;
  /**
   * How many slots from `slot` on belong to this side: room for a producer, data for a consumer. It may answer from
   * what it knew before if that is at least `wanted`, so ask for the capacity to get the exact figure.
   */
  available(wanted: number): number;
  /** Hands `count` slots, 1 or more, over to the other side. */
  advance(count: number): void;
}

/** Another cursor's place, with more to do at each move, and maybe at each look. */
export class WrappedCursor implements Cursor {
  declare readonly advance: Cursor["advance"];
  declare readonly available: Cursor["available"];
  readonly #inner: Cursor;

  constructor(inner: Cursor, advance: Cursor["advance"], available = inner.available.bind(inner)) {
    this.#inner = inner;
    this.advance = advance;
    this.available = available;
  }

  get slot(): number {
    return this.#inner.slot;
  }
}

/** An index scheme. Its cursors start from what the header says, so a later side carries on where the ring stands. */
export interface Scheme {
  readonly name: string;
  /** The real capacity. */
  holds(requested: number): number;
  /** How many slots storage has beyond the capacity. */
  readonly spareSlots: number;
  readonly Producer: new (header: Header, capacity: number) => Cursor;
  readonly Consumer: new (header: Header, capacity: number) => Cursor;
}

/** Brings an index that has run less than a lap past `size` back into 0 … size − 1. */
export function wrap(index: number, size: number): number {
  // Always subtracts: V8 would throw its compiled code away on meeting a subtraction for the first time, a lap later.
  return index - (index < size ? 0 : size);
}

/** How far `to` is ahead of `from`, for indices over 0 … size − 1. */
export function distance(from: number, to: number, size: number): number {
  return to - from + (to < from ? size : 0);
}
