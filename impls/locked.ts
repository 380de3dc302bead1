/*
 * A mutex round the simplest ring: a read slot and a count. Only the holder of the lock uses the slots or changes the
 * two words, so any number of producers and consumers can share it. A side that cannot get the lock in time gives up.
 *
 *   lock: held        slot   0 1 2 3 4       read slot = 3, count = 3,
 *                            c · · a b       so the write slot is (3 + 3) − 5 = 1
 */
import { Mutex } from "./locked/mutex.js";
import { LockedConsumer, LockedProducer, type Parts } from "./locked/sides.js";
import { checkSize, type ElementsSize, type TrackSize } from "./locked/size.js";
import { checkOptions, mustBe } from "./shared/arguments.js";
import { Consumer } from "./shared/consumer.js";
import { type Cursor, wrap } from "./shared/cursor.js";
import { checkElement, type NumericElement } from "./shared/elements.js";
import { type BaseHandle, checkHandle, createHandle } from "./shared/handle.js";
import { COMMON_LINE, HEADER_BYTES, Header } from "./shared/header.js";
import { Lane, laneBytes } from "./shared/lane.js";
import { Producer } from "./shared/producer.js";

export type { ElementsSize, LockedConsumer, LockedProducer, TrackSize };

const NAME = "locked";
const LOCK = COMMON_LINE;
const READ_SLOT = COMMON_LINE + 1;
/** Stored atomically, though under the lock, because `available` loads it without. */
const COUNT = COMMON_LINE + 2;

/** The cursors remember nothing: another side may have moved the ring since this one last held the lock. */
class WriteCursor implements Cursor {
  constructor(
    private readonly header: Header,
    private readonly capacity: number,
  ) {}

  get slot(): number {
    return wrap(this.header.words[READ_SLOT] + this.header.words[COUNT], this.capacity);
  }

  available(): number {
    return this.capacity - this.header.words[COUNT];
  }

  advance(count: number): void {
    this.header.store(COUNT, this.header.words[COUNT] + count);
  }
}

class ReadCursor implements Cursor {
  constructor(
    private readonly header: Header,
    private readonly capacity: number,
  ) {}

  get slot(): number {
    return this.header.words[READ_SLOT];
  }

  available(): number {
    return this.header.words[COUNT];
  }

  advance(count: number): void {
    this.header.words[READ_SLOT] = wrap(this.slot + count, this.capacity);
    this.header.store(COUNT, this.available() - count);
  }
}

export interface LockedOptions<E extends NumericElement> {
  /** By default `float32`, or `int16` for a track. */
  readonly element?: E;
  /** How long a call waits for the lock, by default 100. With 0 it does not wait. */
  readonly timeoutMs?: number;
  /** With false the ring uses an ordinary ArrayBuffer and no atomics, and stays in one thread. */
  readonly shared?: boolean;
}

export interface LockedHandle<E extends NumericElement = "float32"> extends BaseHandle {
  readonly element: E;
  /** In elements. */
  readonly capacity: number;
  readonly channels: number;
  readonly timeoutMs: number;
}

const bytesOf = ({ element, capacity }: { element: NumericElement; capacity: number }): number =>
  HEADER_BYTES + laneBytes(element, capacity);

/** Allocates an empty ring, sized in elements or as a track of audio. */
export function createRing<E extends NumericElement = "float32">(
  options: LockedOptions<E> & ElementsSize,
): LockedHandle<E>;
export function createRing<E extends NumericElement = "int16">(options: LockedOptions<E> & TrackSize): LockedHandle<E>;
export function createRing(
  options: LockedOptions<NumericElement> & (ElementsSize | TrackSize),
): LockedHandle<NumericElement> {
  checkOptions("createRing", options);
  const { element = options.seconds === undefined ? "float32" : "int16", timeoutMs = 100, shared } = options;
  if (!(typeof timeoutMs === "number" && timeoutMs >= 0)) {
    throw new RangeError(mustBe("createRing", "timeoutMs", "a number from 0 up", timeoutMs));
  }
  const shape = { element: checkElement("createRing", element), ...checkSize(options) };
  return { ...shape, timeoutMs, ...createHandle(NAME, bytesOf(shape), shared) };
}

function open<E extends NumericElement>(
  call: string,
  handle: LockedHandle<E>,
): { header: Header } & Omit<Parts<E, unknown>, "inner" | "available"> {
  checkHandle(call, NAME, handle, bytesOf);
  const { element, buffer, capacity, channels, timeoutMs } = handle;
  const header = new Header(handle);
  return {
    header,
    channels,
    mutex: new Mutex(header, LOCK, timeoutMs),
    lane: new Lane(element, buffer, HEADER_BYTES, capacity),
  };
}

/** A writing side. Attach one for each thread that writes. */
export function attachProducer<E extends NumericElement>(handle: LockedHandle<E>): LockedProducer<E> {
  const { header, ...parts } = open("attachProducer", handle);
  const { capacity } = handle;
  const inner = new Producer(new WriteCursor(header, capacity), parts.lane, capacity, 1);
  return new LockedProducer({ ...parts, inner, available: () => capacity - header.load(COUNT) });
}

/** A reading side. Attach one for each thread that reads: each element goes to one of them. */
export function attachConsumer<E extends NumericElement>(handle: LockedHandle<E>): LockedConsumer<E> {
  const { header, ...parts } = open("attachConsumer", handle);
  const { capacity } = handle;
  const inner = new Consumer(new ReadCursor(header, capacity), parts.lane, capacity, 1);
  return new LockedConsumer({ ...parts, inner, available: () => header.load(COUNT) });
}
