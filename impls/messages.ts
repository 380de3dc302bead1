/*
 * Length-prefixed byte records, on the two-lap indices of `slices`. A record is never cut: one that starts near the end
 * of the ring runs on into an overhang, and the bytes at the start of the ring that it stands for stay unused. So every
 * body is one view, no padding is needed at the wrap, and an empty ring has all of its room wherever its indices stand.
 *
 *           the ring                        the overhang
 *   bytes   · · · · 3 c c c · · · · 9 b b b │ b b b b · · · ·      b starts in the ring and ends in the overhang;
 *           └ b's ┘ └ c ──┘         └ b ────────────┘              c starts where b would have ended
 *
 * A record is a length of 4 bytes and a body, padded to a multiple of 8. Records lie 4 bytes past their index, which
 * puts each body on a multiple of 8: any typed array can view it, and copies take the fast path.
 */
import {
  attachSide,
  Backoff,
  type BaseHandle,
  checkCallback,
  checkHandle,
  checkOptions,
  checkSignals,
  checkWhole,
  CONSUMER,
  type ConsumerSignals,
  createHandle,
  type Cursor,
  HEADER_BYTES,
  LENT,
  MAX_CAPACITY,
  type MemoryOptions,
  mustBe,
  PRODUCER,
  type Signals,
  Storage,
  storageBytes,
} from "./shared.js";
import { scheme } from "./slices.js";

const NAME = "messages";
const LENGTH_BYTES = 4;
const ALIGNMENT = 8;

const aligned = (bytes: number): number => (bytes + ALIGNMENT - 1) & -ALIGNMENT;
const recordBytes = (length: number): number => aligned(LENGTH_BYTES + length);
const bodyAt = (slot: number): number => slot + ALIGNMENT;
const lengthWordAt = (slot: number): number => bodyAt(slot) / LENGTH_BYTES - 1;

export interface MessagesOptions<W extends boolean = boolean, C extends boolean = boolean>
  extends Partial<Omit<Signals<false, W, C>, "flush">>,
    MemoryOptions {
  /** In bytes, lengths and padding included: a whole number from 1 to 2^29, which is rounded up to a multiple of 8. */
  readonly capacity: number;
}

export interface MessagesHandle<W extends boolean = boolean, C extends boolean = boolean>
  extends BaseHandle,
    Partial<Omit<Signals<false, W, C>, "flush">> {
  /** How many bytes the ring really holds. */
  readonly capacity: number;
}

/** Reads or fills the body of one message in place. The view is valid until it returns. */
export type BodyCallback = (body: Uint8Array) => void;

const bytesOf = ({ capacity }: { capacity: number }): number => HEADER_BYTES + storageBytes("uint8", 2 * capacity);

abstract class MessageSide {
  /** How many bytes the ring holds. */
  readonly capacity: number;
  /** The longest message. An empty ring always accepts it. */
  readonly maxMessage: number;
  protected cursor: Cursor;
  protected readonly storage: Storage<"uint8">;
  protected readonly backoff: Backoff;
  protected readonly lengths: Uint32Array;

  constructor(handle: MessagesHandle, cursor: Cursor) {
    const { buffer, byteOffset = 0, capacity } = handle;
    this.capacity = capacity;
    this.maxMessage = capacity - LENGTH_BYTES;
    this.cursor = cursor;
    this.backoff = new Backoff(capacity);
    this.storage = new Storage("uint8", handle, HEADER_BYTES, 2 * capacity);
    this.lengths = new Uint32Array(buffer, byteOffset + HEADER_BYTES, (2 * capacity) / LENGTH_BYTES);
  }

  /** In bytes, lengths and padding included: room for a producer, data for a consumer. */
  available(): number {
    return this.cursor.available(this.capacity);
  }

  /** Lends a callback the body of the record at the cursor. */
  protected _lend(callback: BodyCallback, length: number): void {
    const { cursor } = this;
    this.cursor = LENT;
    try {
      callback(this.storage.view(bodyAt(cursor.slot), length));
    } finally {
      this.cursor = cursor;
    }
  }
}

/** The writing side of a ring of messages. */
class MessageProducer extends MessageSide {
  /** Queues a copy of `message`. False if it does not fit, as one longer than `maxMessage` never does. */
  push(message: Uint8Array): boolean {
    const length = this.storage.lengthOf("push", message);
    if (!this.#fits(length)) return false;
    this.storage.copyIn(bodyAt(this.cursor.slot), message, 0, length);
    this.#publish(length);
    return true;
  }

  /** Queues a message of `length` bytes, all of which `fill` must write. False, and no call, if it does not fit. */
  writeMessage(length: number, fill: BodyCallback): boolean {
    checkCallback("writeMessage", fill);
    if (!this.#fits(checkWhole("writeMessage", "length", length, 0, Infinity))) return false;
    this._lend(fill, length);
    this.#publish(length);
    return true;
  }

  /** Faults the ring's free pages in beforehand, for both sides, without changing what is queued. */
  touch(): void {
    const room = this.available();
    const start = bodyAt(this.cursor.slot) - LENGTH_BYTES;
    this.storage.touchFree(start, room);
    this.storage.touchFree(start + this.capacity, room);
  }

  #fits(length: number): boolean {
    return length <= this.maxMessage && this.cursor.available(recordBytes(length)) >= recordBytes(length);
  }

  #publish(length: number): void {
    this.lengths[lengthWordAt(this.cursor.slot)] = length;
    // Publishes the length and the body together, so a consumer never sees part of a record.
    this.cursor.advance(recordBytes(length));
  }
}

/** The reading side of a ring of messages. */
class MessageConsumer extends MessageSide {
  /** The size of the last record, which stands for the next in judging whether a pause has paid. */
  #usualBytes = ALIGNMENT;

  /** The length of the oldest message, or −1 if the ring is empty. */
  nextLength(): number {
    return this.#oldestLength();
  }

  /** Takes the oldest message, in a new array that is the caller's to keep. Undefined if the ring is empty. */
  pop(): Uint8Array | undefined {
    const length = this.#oldestLength();
    if (length < 0) return undefined;
    const message = new Uint8Array(length);
    this.#takeInto(message, length);
    return message;
  }

  /** Takes the oldest message into the start of `target`, and allocates nothing. Returns its length, or −1 if empty. */
  popInto(target: Uint8Array): number {
    const space = this.storage.lengthOf("popInto", target);
    const length = this.#oldestLength();
    if (length > space) {
      const advice = "Ask nextLength() first, or pass an array of maxMessage bytes.";
      throw new RangeError(mustBe("popInto", "the target's length", `at least ${length}`, space, advice));
    }
    if (length >= 0) this.#takeInto(target, length);
    return length;
  }

  /** Lets `drain` read the oldest message in place, and then takes it. False, and no call, if the ring is empty. */
  readMessage(drain: BodyCallback): boolean {
    checkCallback("readMessage", drain);
    const length = this.#oldestLength();
    if (length < 0) return false;
    this._lend(drain, length);
    this.cursor.advance(recordBytes(length));
    return true;
  }

  /** Discards what is queued. Safe while the producer runs. */
  clear(): void {
    const queued = this.available();
    if (queued > 0) this.cursor.advance(queued);
  }

  /** Allocates what the first read otherwise would. The producer's `touch` does the ring itself. */
  touch(): void {
    this.storage.makeViews();
  }

  #oldestLength(): number {
    if (this.backoff.available(this.cursor, this.#usualBytes) === 0) return -1;
    const length = this.lengths[lengthWordAt(this.cursor.slot)];
    this.#usualBytes = recordBytes(length);
    return length;
  }

  #takeInto(target: Uint8Array, length: number): void {
    this.storage.copyOut(bodyAt(this.cursor.slot), target, 0, length);
    // Releases the record, now that it has been copied out.
    this.cursor.advance(recordBytes(length));
  }
}

export type { MessageConsumer, MessageProducer };

function checkSize(call: string, options: MessagesOptions): { capacity: number } {
  checkOptions(call, options);
  return { capacity: aligned(checkWhole(call, "capacity", options.capacity, 1, MAX_CAPACITY / 2)) };
}

/** How many bytes `createRing` takes with these options: a multiple of 128. */
export function bytesNeeded(options: MessagesOptions): number {
  return bytesOf(checkSize("bytesNeeded", options));
}

/** Makes an empty ring. With its overhang it takes twice its capacity in memory. Its waits count bytes. */
export function createRing<W extends boolean = false, C extends boolean = false>(
  options: MessagesOptions<W, C>,
): MessagesHandle<NoInfer<W>, NoInfer<C>> {
  const size = checkSize("createRing", options);
  const { wait, close } = checkSignals(options) as Signals<false, W, C>;
  return { ...size, wait, close, ...createHandle(NAME, bytesOf(size), options) };
}

/** The writing side. A ring has one at a time. */
export function attachProducer<W extends boolean, C extends boolean>(
  handle: MessagesHandle<W, C>,
): MessageProducer & ConsumerSignals<W, C> {
  checkHandle("attachProducer", NAME, handle, bytesOf);
  const producer = attachSide(scheme, PRODUCER, handle, (cursor) => new MessageProducer(handle, cursor));
  return producer as MessageProducer & ConsumerSignals<W, C>;
}

/** The reading side. A ring has one at a time. */
export function attachConsumer<W extends boolean, C extends boolean>(
  handle: MessagesHandle<W, C>,
): MessageConsumer & ConsumerSignals<W, C> {
  checkHandle("attachConsumer", NAME, handle, bytesOf);
  const consumer = attachSide(scheme, CONSUMER, handle, (cursor) => new MessageConsumer(handle, cursor));
  return consumer as MessageConsumer & ConsumerSignals<W, C>;
}
