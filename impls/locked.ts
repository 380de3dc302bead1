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
import {
  type BaseHandle,
  checkElement,
  checkHandle,
  checkOptions,
  checkTimeout,
  COMMON_LINE,
  Consumer,
  createHandle,
  type Cursor,
  Header,
  HEADER_BYTES,
  type MemoryOptions,
  type NumericElement,
  Producer,
  Storage,
  storageBytes,
  wrap,
} from "./shared.js";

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

export interface LockedOptions<E extends NumericElement> extends MemoryOptions {
  /** By default `float32`, or `int16` for a track. */
  readonly element?: E;
  /** How long a call waits for the lock, by default 100. With 0 it does not wait. */
  readonly timeoutMs?: number;
}

export interface LockedHandle<E extends NumericElement = "float32"> extends BaseHandle {
  readonly element: E;
  /** In elements. */
  readonly capacity: number;
  readonly channels: number;
  readonly timeoutMs: number;
}

const bytesOf = ({ element, capacity }: { element: NumericElement; capacity: number }): number =>
  HEADER_BYTES + storageBytes(element, capacity);

type AnyOptions = LockedOptions<NumericElement> & (ElementsSize | TrackSize);

function checkStorage(
  call: string,
  options: AnyOptions,
): Omit<LockedHandle<NumericElement>, keyof BaseHandle | "timeoutMs"> {
  checkOptions(call, options);
  const { element = options.seconds === undefined ? "float32" : "int16" } = options;
  return { element: checkElement(call, element), ...checkSize(call, options) };
}

/** How many bytes `createRing` takes with these options: a multiple of 128. */
export function bytesNeeded(options: AnyOptions): number {
  return bytesOf(checkStorage("bytesNeeded", options));
}

/** Makes an empty ring, sized in elements or as a track of audio. */
export function createRing<E extends NumericElement = "float32">(
  options: LockedOptions<E> & ElementsSize,
): LockedHandle<E>;
export function createRing<E extends NumericElement = "int16">(options: LockedOptions<E> & TrackSize): LockedHandle<E>;
export function createRing(options: AnyOptions): LockedHandle<NumericElement> {
  const storage = checkStorage("createRing", options);
  const { timeoutMs = 100 } = options;
  return {
    ...storage,
    timeoutMs: checkTimeout("createRing", timeoutMs),
    ...createHandle(NAME, bytesOf(storage), options),
  };
}

function open<E extends NumericElement>(
  call: string,
  handle: LockedHandle<E>,
): { header: Header } & Omit<Parts<E, unknown>, "inner" | "available"> {
  checkHandle(call, NAME, handle, bytesOf);
  const { element, capacity, channels, timeoutMs } = handle;
  const header = new Header(handle);
  return {
    header,
    channels,
    mutex: new Mutex(header, LOCK, timeoutMs),
    storage: new Storage(element, handle, HEADER_BYTES, capacity),
  };
}

/** A writing side. Attach one for each thread that writes. */
export function attachProducer<E extends NumericElement>(handle: LockedHandle<E>): LockedProducer<E> {
  const { header, ...parts } = open("attachProducer", handle);
  const { capacity } = handle;
  const inner = new Producer(new WriteCursor(header, capacity), parts.storage, capacity, 1);
  return new LockedProducer({ ...parts, inner, available: () => capacity - header.load(COUNT) });
}

/** A reading side. Attach one for each thread that reads: each element goes to one of them. */
export function attachConsumer<E extends NumericElement>(handle: LockedHandle<E>): LockedConsumer<E> {
  const { header, ...parts } = open("attachConsumer", handle);
  const { capacity } = handle;
  const inner = new Consumer(new ReadCursor(header, capacity), parts.storage, capacity, 1);
  return new LockedConsumer({ ...parts, inner, available: () => header.load(COUNT) });
}
