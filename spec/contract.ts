import type { Chunk } from "./chunks.js";

/**
 * Handles part of the storage in place, and returns how many frames it handled. A planar ring passes one view a channel.
 * It is called a second time only if it finished a slice that ended at the end of storage.
 */
export type SliceCallback<C = Chunk> = (slice: C, doneSoFar: number) => number;

/** Calls that either side may offer. */
export interface SideCalls {
  /** Room for a producer, data for a consumer. Across threads it may lag, but never promises too much. */
  available?(): number;
  isEmpty?(): boolean;
  isFull?(): boolean;
  /** Blocks until `available() >= count`. False after the time-out, or once the peer has closed short of `count`. */
  waitFor?(count: number, timeoutMs: number): boolean;
  waitForAsync?(count: number, timeoutMs: number): Promise<boolean>;
  /** Wakes a waiting peer. What was written before stays readable. */
  close?(): void;
  peerClosed?(): boolean;
  /** Faults the ring's pages in, without changing what is queued. */
  touch?(): void;
}

/** The writing side. It has whichever calls its ring offers, and needs one way to move data. */
export interface Producer<V = unknown, C = Chunk> extends SideCalls {
  /** One element, one frame (an array with a sample for each channel) or one message. */
  push?(value: V): boolean;
  /** Returns how many frames were taken. `offset` and `count` are passed only where `ranges` is declared. */
  write?(source: C, offset?: number, count?: number): number;
  writeSlices?(fill: SliceCallback<C>, max?: number): number;
  /** Messages, in place: `fill` gets one view of `length` bytes. False, and no call, if it does not fit. */
  writeMessage?(length: number, fill: (body: Uint8Array) => void): boolean;
  /** Discards what is queued. The room is back by the end of the consumer's next call. */
  flush?(): void;
}

/** The reading side. It has whichever calls its ring offers, and needs one way to move data. */
export interface Consumer<V = unknown, C = Chunk> extends SideCalls {
  pop?(): V | undefined;
  /** Returns how many frames were given. Nothing past them is touched, padding aside. */
  read?(target: C, offset?: number, count?: number): number;
  readSlices?(drain: SliceCallback<C>, max?: number): number;
  /** Messages, in place: `drain` gets the oldest as one view, which is then taken. False, and no call, if empty. */
  readMessage?(drain: (body: Uint8Array) => void): boolean;
  peek?(): V | undefined;
  /** `at(0)` is the oldest; outside the contents, `undefined`. */
  at?(index: number): V | undefined;
  skip?(count: number): number;
  /** Discards what is queued. Safe while the producer runs. */
  clear?(): void;
  /** Discards what is queued, but only while nobody else uses the ring. */
  reset?(): void;
  /** Broadcast: this consumer stops reading, and no longer holds the producer back. */
  leave?(): void;
}

const SIDE_CALLS = [
  "available",
  "isEmpty",
  "isFull",
  "waitFor",
  "waitForAsync",
  "close",
  "peerClosed",
  "touch",
] as const;

export const PRODUCER_MOVES = ["push", "write", "writeSlices", "writeMessage"] as const;
export const CONSUMER_MOVES = ["pop", "read", "readSlices", "readMessage"] as const;
export const PRODUCER_CALLS = [...PRODUCER_MOVES, "flush", ...SIDE_CALLS] as const;
export const CONSUMER_CALLS = [
  ...CONSUMER_MOVES,
  "peek",
  "at",
  "skip",
  "clear",
  "reset",
  "leave",
  ...SIDE_CALLS,
] as const;

export type ProducerCall = (typeof PRODUCER_CALLS)[number];
export type ConsumerCall = (typeof CONSUMER_CALLS)[number];
