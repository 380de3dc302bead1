import type { Chunk } from "./chunks.js";

/**
 * Handles part of the storage in place, and returns how many frames it handled. A planar ring passes one view a channel.
 * It is called a second time only if it finished a slice that ended at the end of storage.
 */
export type SliceCallback<C = Chunk> = (slice: C, doneSoFar: number) => number;

/** Fills record number `index` of this call: its fields are `storage[offset]`, `storage[offset + 1]` and so on. */
export type RecordCopier<C = Chunk> = (storage: C, offset: number, index: number) => void;

/** When a frame was recorded, or is to be played. */
export interface Timestamp {
  /** In frames. */
  sampleTime: number;
  /** In seconds, on any clock. */
  hostTime: number;
}

export interface Format {
  readonly channels: number;
  readonly sampleRate: number;
}

/** Looks at what is left of one queued block. Returning `false` ends the walk. */
export type BlockVisitor<C = Chunk> = (block: C, time: Timestamp | undefined) => unknown;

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
  /** `available()` in whole frames, for a stream that declares `frameSize`. */
  availableFrames?(): number;
  /** Whether this side's last call that needed the ring's lock gave up waiting for it, and so did nothing. */
  timedOut?(): boolean;
}

/** The writing side. It has whichever calls its ring offers, and needs one way to move data. */
export interface Producer<V = unknown, C = Chunk> extends SideCalls {
  /** One element, one frame (an array with a sample for each channel) or one message. */
  push?(value: V): boolean;
  /** A `push` at the oldest end. A full ring that overwrites loses its newest. */
  unshift?(value: V): boolean;
  /** Returns how many frames were taken. `offset` and `count` are passed only where `ranges` is declared. */
  write?(source: C, offset?: number, count?: number): number;
  writeSlices?(fill: SliceCallback<C>, max?: number): number;
  /** Messages, in place: `fill` gets one view of `length` bytes. False, and no call, if it does not fit. */
  writeMessage?(length: number, fill: (body: Uint8Array) => void): boolean;
  /** Discards what is queued. The room is back by the end of the consumer's next call. */
  flush?(): void;
  /** Takes all of `source` or none of it, whatever `whenFull` says. */
  offer?(source: C): boolean;
  /** Like a `write` of `count` frames, each of which `copy` fills in place. Returns how many. */
  writeRecords?(count: number, copy: RecordCopier<C>): number;
  /** Queues `source`, or its first `frames`, as one block: all or nothing. */
  writeBlock?(source: C, time?: Timestamp, frames?: number): boolean;
  /** A block to fill in place, or `undefined` if it does not fit. Nothing is queued until `publishBlock`. */
  prepareBlock?(frames: number): C | undefined;
  /** Queues the prepared block, or its first `frames`. False if the format has changed since. */
  publishBlock?(time?: Timestamp, frames?: number): boolean;
  /** Takes up the format that the consumer last chose. Until then, writes in another format are refused. */
  adoptFormat?(): Format;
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
  /** Takes the newest. */
  popLast?(): V | undefined;
  peekLast?(): V | undefined;
  /** `at(0)` is the oldest; outside the contents, `undefined`. */
  at?(index: number): V | undefined;
  skip?(count: number): number;
  /** Discards what is queued. Safe while the producer runs. */
  clear?(): void;
  /** Discards what is queued, but only while nobody else uses the ring. */
  reset?(): void;
  /** Broadcast: this consumer stops reading, and no longer holds the producer back. */
  leave?(): void;
  /** Messages: copies the oldest into `target`, which is long enough, and returns its length; −1 if empty. */
  popInto?(target: Uint8Array): number;
  /** Takes the next whole frame, and returns one channel of it. */
  popChannel?(channel: number): unknown;
  /** The time of the oldest frame, if there is one and it has one. The object may be reused. */
  timestamp?(): Timestamp | undefined;
  /** A `read` that also sets `time` to that of the first frame, or both of its fields to NaN. */
  readTimed?(target: C, time: Timestamp): number;
  /** Shows the queued blocks, oldest first, and takes none. */
  walkBlocks?(visit: BlockVisitor<C>): void;
  /** Discards the oldest block, or at most `frames` of it. Returns how many frames went. */
  consumeBlock?(frames?: number): number;
  /** Discards what is queued, and from then on gives only frames that were written in this format. */
  changeFormat?(format: Format): void;
}
